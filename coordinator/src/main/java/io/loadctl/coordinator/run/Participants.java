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
final class Participants {
  /** A stamp has room for no more. */
  private static final int MAX_HOLDERS = 65_000;

  private final List<Participant> participants = new ArrayList<>();
  private final Map<String, List<Participant>> byIncarnation = new HashMap<>();

  Participant add(HolderRecord record) {
    Participant participant = new Participant(participants.size(), record);
    participants.add(participant);
    byIncarnation
        .computeIfAbsent(participant.incarnation(), unused -> new ArrayList<>())
        .add(participant);
    return participant;
  }

  List<Participant> all() {
    return participants;
  }

  List<Participant> of(String incarnation) {
    return byIncarnation.getOrDefault(incarnation, List.of());
  }

  List<Participant> where(Predicate<Participant> test) {
    return participants.stream().filter(test).toList();
  }

  boolean any(Predicate<Participant> test) {
    return participants.stream().anyMatch(test);
  }

  /** An agent may come again after its lease, but not after it has failed, left or finished. */
  boolean hasRoomFor(String incarnation) {
    return participants.size() < MAX_HOLDERS
        && of(incarnation).stream()
            .allMatch(h -> h.isLost() || h.phase() == HolderPhase.HOLDER_PHASE_EXPIRED);
  }

  /** Why the holders that are gone are gone, in one sentence. */
  String absences() {
    Map<String, List<String>> causes = new LinkedHashMap<>();
    for (Participant participant : where(h -> !h.isPresent() && !h.isPreparing())) {
      causes
          .computeIfAbsent(cause(participant), unused -> new ArrayList<>())
          .add(participant.agent());
    }
    return Errors.sentence(causes, participants.size());
  }

  /** What became of a holder that is gone, to follow its name. */
  static String cause(Participant participant) {
    if (participant.phase() == HolderPhase.HOLDER_PHASE_FAILED) {
      return participant.error().startsWith("cannot ")
          ? participant.error()
          : "failed: " + participant.error();
    }
    return participant.isLeaving() ? "left" : "lost contact for longer than the lease";
  }
}
