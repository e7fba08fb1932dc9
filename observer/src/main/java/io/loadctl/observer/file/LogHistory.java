package io.loadctl.observer.file;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The logs that each name has had, and which of them lost their file before they were read. */
final class LogHistory {
  /** Logs without a file are remembered, so that a late copy of one is not read as a new log. */
  private static final int MAX_ENDED = 10_000;

  private final Map<Path, List<FollowedLog>> byName = new HashMap<>();
  private final Set<Path> rotated = new HashSet<>();
  private final Set<FollowedLog> ended = new LinkedHashSet<>();
  private final Map<FollowedLog, String> interrupted = new LinkedHashMap<>();
  private int forgottenInterruptions;
  private String forgottenReason = "";

  void add(FollowedLog log) {
    byName.computeIfAbsent(log.name, first -> new ArrayList<>(1)).add(log);
  }

  List<FollowedLog> of(Path name) {
    return byName.getOrDefault(name, List.of());
  }

  void noteRotation(Path name) {
    if (byName.containsKey(name)) {
      rotated.add(name);
    }
  }

  /** Until a name has been rotated, a file beside it with a similar name is another log. */
  boolean wasRotated(Path name) {
    return rotated.contains(name);
  }

  /** The log has lost its file, and unread lines with it unless {@code doubt} is empty. */
  void end(FollowedLog log, String doubt) {
    log.file = null;
    if (!doubt.isEmpty()) {
      interrupted.put(log, doubt);
    } else if (of(log.name).stream().allMatch(other -> other.file == null)) {
      log.flush();
    }
    ended.add(log);
    if (ended.size() > MAX_ENDED) {
      forget(ended.iterator().next());
    }
  }

  private void forget(FollowedLog log) {
    ended.remove(log);
    String doubt = interrupted.remove(log);
    if (doubt != null) {
      log.flush();
      forgottenInterruptions++;
      forgottenReason = doubt;
    }
    List<FollowedLog> others = byName.get(log.name);
    if (others != null && others.remove(log) && others.isEmpty()) {
      byName.remove(log.name);
      rotated.remove(log.name);
    }
  }

  /** Returns whether the log was waiting for a copy to go on in. It then no longer does. */
  boolean resume(FollowedLog log) {
    return interrupted.remove(log) != null && ended.remove(log);
  }

  void flushInterrupted() {
    interrupted.keySet().forEach(FollowedLog::flush);
  }

  int interruptions() {
    return interrupted.size() + forgottenInterruptions;
  }

  /** What happened to one of the interrupted logs; empty if there is none. */
  String doubt() {
    return interrupted.values().stream().findFirst().orElse(forgottenReason);
  }
}
