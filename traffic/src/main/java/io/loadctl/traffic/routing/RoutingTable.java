package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects a file's rules in their order, whichever dialect they were read in. */
final class RoutingTable {
  private static final int MOST_ACTIONS = 10_000;
  private static final int LONGEST_QUOTE = 60;

  private final Map<String, SyslogRoute> routes = new LinkedHashMap<>();
  private final List<Note> notes = new ArrayList<>();
  // For each priority, the line that discards it, or 0.
  private final int[] stoppedAt = new int[SyslogRoute.BITS];

  void send(int line, BitSet selected, String action) {
    BitSet reaching = new BitSet();
    selected.stream().filter(bit -> stoppedAt[bit] == 0).forEach(reaching::set);
    if (selected.isEmpty()) {
      note(line, Note.Kind.NEVER_MATCHES, "its selector leaves nothing for " + quote(action));
    } else if (reaching.isEmpty()) {
      int last = selected.stream().map(bit -> stoppedAt[bit]).max().orElseThrow();
      note(line, Note.Kind.NEVER_MATCHES, "all that it selects is discarded by line " + last);
    }
    if (routes.computeIfAbsent(action, SyslogRoute::new).add(line, reaching)) {
      note(line, Note.Kind.REPEATS, quote(action) + " gets some messages from an earlier rule too");
    }
    if (routes.size() > MOST_ACTIONS) {
      throw new BadInputException("line " + line, "more than the limit of 10,000 actions");
    }
  }

  void stop(int line, BitSet selected) {
    if (selected.isEmpty()) {
      note(line, Note.Kind.NEVER_MATCHES, "its selector leaves nothing to discard");
    }
    selected.stream().filter(bit -> stoppedAt[bit] == 0).forEach(bit -> stoppedAt[bit] = line);
  }

  void notModelled(int line, String why) {
    note(line, Note.Kind.NOT_MODELLED, why);
  }

  void note(int line, Note.Kind kind, String text) {
    notes.add(new Note(line, kind, text));
  }

  List<SyslogRoute> routes() {
    return List.copyOf(routes.values());
  }

  List<Note> notes() {
    return notes.stream().distinct().sorted(Comparator.comparingInt(Note::line)).toList();
  }

  /** A piece of the file, short and on one line. */
  static String quote(String text) {
    String start = text.substring(0, Math.min(text.length(), LONGEST_QUOTE));
    String shown = start.replaceAll("[\\s\\p{Cntrl}]+", " ").strip();
    return "\"" + shown + (text.length() > LONGEST_QUOTE ? "...\"" : "\"");
  }
}
