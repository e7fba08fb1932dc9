package io.loadctl.coordinator.run;

import io.loadctl.coordinator.report.Errors;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.HolderDelta;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.traffic.delivery.Sequences;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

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
    return !isFull()
        && of(incarnation).stream()
            .allMatch(h -> h.isLost() || h.phase() == HolderPhase.HOLDER_PHASE_EXPIRED);
  }

  /** An agent counts once, however many holders it has had. */
  long agents(Predicate<Participant> test) {
    return participants.stream().filter(test).map(Participant::agent).distinct().count();
  }

  boolean isFull() {
    return participants.size() >= MAX_HOLDERS;
  }

  /** Gives the holders of a record the deltas that it has counted. */
  void restoreStamps(RunRecord record, List<DeltaRecord> saved) {
    Map<Integer, List<LedgerDelta>> byHolder =
        saved.stream()
            .flatMap(deltas -> deltas.getDeltasList().stream())
            .collect(
                Collectors.groupingBy(
                    HolderDelta::getHolder,
                    Collectors.mapping(HolderDelta::getDelta, Collectors.toList())));
    for (Participant h : participants) {
      h.stamps.restore(
          byHolder.getOrDefault(h.number, List.of()),
          record.getHolders(h.number).getNextDelta(),
          h.agent());
    }
    boundStamps();
  }

  /**
   * Gives up the largest lists of failed messages, so that all together stay within their bound.
   */
  void boundStamps() {
    while (participants.stream().mapToLong(h -> h.stamps.bytes()).sum()
        > Sequences.MEMORY_CAP_BYTES) {
      Participant largest =
          Collections.max(participants, Comparator.comparingLong(h -> h.stamps.bytes()));
      largest.stamps.giveUp(
          "the list of the messages that failed on agent "
              + largest.agent()
              + " outgrew "
              + (Sequences.MEMORY_CAP_BYTES >> 20)
              + " MiB");
    }
  }

  /** Why the agents that are gone are gone, in one sentence. */
  String absences() {
    Map<String, String> latestCause = new LinkedHashMap<>();
    where(h -> !h.isPresent() && !h.isPreparing())
        .forEach(h -> latestCause.put(h.agent(), cause(h)));
    where(Participant::isPresent).forEach(h -> latestCause.remove(h.agent()));
    Map<String, List<String>> causes = new LinkedHashMap<>();
    latestCause.forEach(
        (agent, cause) -> causes.computeIfAbsent(cause, unused -> new ArrayList<>()).add(agent));
    return Errors.sentence(causes, (int) agents(h -> true));
  }

  /** What became of a holder that is gone, to follow its name. */
  static String cause(Participant participant) {
    if (participant.phase() == HolderPhase.HOLDER_PHASE_FAILED) {
      return participant.error().startsWith("cannot ")
          ? participant.error()
          : "failed: " + participant.error().replaceFirst("^the agent failed: ", "");
    }
    return participant.isLeaving() ? "left" : "lost contact for longer than the lease";
  }
}
