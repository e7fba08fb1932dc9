package io.loadctl.traffic.spec;

import java.util.List;

/**
 * One thing that users can set: the flag {@code --name}, and the key {@code name} in a scenario.
 *
 * @param path the field that it sets; {@code load.}, {@code content.} and {@code wire.} begin those
 *     of a stream
 * @param label what its value is called in help; empty for a switch
 */
public record SpecKey(String name, String label, Kind kind, String path, String help) {
  private static final List<String> STREAM_PARTS = List.of("load.", "content.", "wire.");

  /** How a value is written. */
  public enum Kind {
    SWITCH,
    TEXT,
    /** Text that means the same in any letter case. */
    WORD,
    /** Text that may be given several times. */
    LIST,
    LABELS,
    COUNT,
    SEED,
    BYTES,
    DURATION,
    PERCENT,
    FILE,
    /** A count, or {@code all}. */
    AGENTS,
    /** A duration, or {@code forever}. */
    RUN_TIME,
    RATE_PER_AGENT,
    /** A count or a duration. */
    INTERVAL,
    /** A CSV file of times and rates, which becomes shapes. */
    RATE_TABLE
  }

  public String flag() {
    return "--" + name;
  }

  public boolean isRepeatable() {
    return kind == Kind.LIST || kind == Kind.LABELS;
  }

  public boolean namesFile() {
    return kind == Kind.FILE || kind == Kind.RATE_TABLE;
  }

  /** Whether each stream has its own value. */
  public boolean isPerStream() {
    return STREAM_PARTS.stream().anyMatch(path::startsWith);
  }
}
