package io.loadctl.traffic.routing;

import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.syslog.Selector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One action, such as a file, with all that the rules send to it. */
public final class SyslogRoute {
  /** The daemon's own time marks count as a facility after the real ones. */
  static final int MARK = Selector.MARK;

  /** A set of priorities has bit {@code facility * 8 + level} for each. */
  static final int BITS = (MARK + 1) * 8;

  private final String action;
  private final Set<Integer> lines = new LinkedHashSet<>();
  private final int[] copies = new int[BITS];

  SyslogRoute(String action) {
    this.action = action;
  }

  /** Adds a rule, and says whether an earlier one already sends any of these priorities here. */
  boolean add(int line, BitSet priorities) {
    lines.add(line);
    boolean repeats = priorities.stream().anyMatch(bit -> copies[bit] > 0);
    priorities.stream().forEach(bit -> copies[bit]++);
    return repeats;
  }

  /** A file's path, or the action as it is written; without the no-sync dash or a template. */
  public String action() {
    return action;
  }

  public List<Integer> lines() {
    return List.copyOf(lines);
  }

  /** How often one message arrives here: once for each rule that matches it. */
  public int copies(Priority priority) {
    return copies[priority.value()];
  }

  /** The levels that arrive, by facility, in the order of their numbers; "mark" comes last. */
  public Map<String, List<Level>> levels() {
    Map<String, List<Level>> levels = new LinkedHashMap<>();
    for (int bit = 0; bit < BITS; bit++) {
      if (copies[bit] > 0) {
        String facility = bit / 8 == MARK ? "mark" : Facility.of(bit / 8).label();
        levels.computeIfAbsent(facility, unused -> new ArrayList<>()).add(Level.of(bit % 8));
      }
    }
    return levels;
  }
}
