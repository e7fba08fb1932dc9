package io.loadctl.traffic.spec;

import java.util.List;

/**
 * One thing that users can set: the flag {@code --name}, and the key {@code name} in a scenario.
 *
 * @param path the field that it sets; {@code load.}, {@code content.} and {@code wire.} begin those
 *     of a stream
 * @param label what its value is called in help; empty for a switch
 */
public record SpecKey(String name, String label, Kind kind, String path, String help, Form form) {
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

  /** What a key is of no use without. A run from the dashboard has no client, and so no file. */
  public enum Needs {
    NOTHING,
    FILE,
    /** Agents with labels, or a joined sink to observe in place of the client. */
    FLEET
  }

  /**
   * How the dashboard's form offers a key.
   *
   * @param wideRows the height of a field that takes the form's whole width; 0 for a narrow one
   */
  public record Form(Needs needs, String help, int wideRows) {}

  SpecKey(String name, String label, Kind kind, String path) {
    this(name, label, kind, path, "", new Form(Needs.NOTHING, "", 0));
  }

  /** The form shows this text too, unless {@link #inForm} follows. */
  SpecKey withHelp(String text) {
    return new SpecKey(name, label, kind, path, text, form).inForm(text);
  }

  SpecKey needs(Needs needs) {
    return new SpecKey(name, label, kind, path, help, new Form(needs, form.help, form.wideRows));
  }

  SpecKey inForm(String formHelp) {
    return new SpecKey(
        name, label, kind, path, help, new Form(form.needs, formHelp, form.wideRows));
  }

  SpecKey wide(int rows) {
    return new SpecKey(name, label, kind, path, help, new Form(form.needs, form.help, rows));
  }

  public String flag() {
    return "--" + name;
  }

  /** Its name, and the others that its flag has. */
  public List<String> names() {
    return switch (name) {
      case "batch", "auth-env" -> List.of(name, "http-" + name);
      default -> List.of(name);
    };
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
