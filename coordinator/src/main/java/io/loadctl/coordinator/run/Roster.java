package io.loadctl.coordinator.run;

import io.loadctl.coordinator.report.Errors;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** All the holders that a run has had. */
final class Roster {
  /** A stamp has room for no more. */
  private static final int MAX_HOLDERS = 65_000;

  private final List<Holder> holders = new ArrayList<>();
  private final Map<String, List<Holder>> byIncarnation = new HashMap<>();

  Holder add(HolderRecord record) {
    Holder holder = new Holder(holders.size(), record);
    holders.add(holder);
    byIncarnation.computeIfAbsent(holder.incarnation(), unused -> new ArrayList<>()).add(holder);
    return holder;
  }

  List<Holder> all() {
    return holders;
  }

  List<Holder> of(String incarnation) {
    return byIncarnation.getOrDefault(incarnation, List.of());
  }

  List<Holder> where(Predicate<Holder> test) {
    return holders.stream().filter(test).toList();
  }

  boolean any(Predicate<Holder> test) {
    return holders.stream().anyMatch(test);
  }

  /** An agent may come again after its lease, but not after it has failed, left or finished. */
  boolean hasRoomFor(String incarnation) {
    return holders.size() < MAX_HOLDERS
        && of(incarnation).stream()
            .allMatch(h -> h.isLost() || h.phase() == HolderPhase.HOLDER_PHASE_EXPIRED);
  }

  /** Why the holders that are gone are gone, in one sentence. */
  String absences() {
    Map<String, List<String>> causes = new LinkedHashMap<>();
    for (Holder holder : where(h -> !h.isPresent() && !h.isPreparing())) {
      causes.computeIfAbsent(cause(holder), unused -> new ArrayList<>()).add(holder.agent());
    }
    return Errors.sentence(causes, holders.size());
  }

  /** What became of a holder that is gone, to follow its name. */
  static String cause(Holder holder) {
    if (holder.phase() == HolderPhase.HOLDER_PHASE_FAILED) {
      return holder.error().startsWith("cannot ") ? holder.error() : "failed: " + holder.error();
    }
    return holder.isLeaving() ? "left" : "lost contact for longer than the lease";
  }
}
