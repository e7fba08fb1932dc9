package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.RunRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What one record of a run asks of each agent. Orders are made only from these, so an agent is
 * never told what the next leader would not know.
 */
public final class Assignments {
  public static final Assignments NONE = new Assignments(RunRecord.getDefaultInstance());

  private final Map<String, List<Assignment>> byIncarnation = new HashMap<>();

  public Assignments(RunRecord run) {
    for (int number = 0; number < run.getHoldersCount(); number++) {
      HolderRecord holder = run.getHolders(number);
      if (!Participant.isFinal(holder.getReport().getPhase())) {
        byIncarnation
            .computeIfAbsent(holder.getIncarnation(), unused -> new ArrayList<>())
            .add(assignment(run, number, holder));
      }
    }
  }

  public List<Assignment> of(String incarnation) {
    return byIncarnation.getOrDefault(incarnation, List.of());
  }

  /** The incarnations for which these differ from the earlier ones in more than a receipt. */
  public Set<String> newsSince(Assignments earlier) {
    Set<String> changed = new HashSet<>(byIncarnation.keySet());
    changed.addAll(earlier.byIncarnation.keySet());
    changed.removeIf(
        incarnation -> essentials(of(incarnation)).equals(essentials(earlier.of(incarnation))));
    return changed;
  }

  private static List<Assignment> essentials(List<Assignment> assignments) {
    return assignments.stream()
        .map(
            a ->
                a.toBuilder()
                    .clearSpec()
                    .clearAcknowledgedSeconds()
                    .clearAcknowledgedDeltas()
                    .build())
        .toList();
  }

  private static Assignment assignment(RunRecord run, int number, HolderRecord holder) {
    Assignment.Builder assignment =
        Assignment.newBuilder()
            .setRunId(run.getId())
            .setHolder(number)
            .setDeck(run.getDealer().getDeck())
            .addAllRateChanges(run.getRateChangesList())
            .setMarkers(holder.getMarkers())
            .setLateMarkers(holder.getLateMarkers())
            .setAcknowledgedSeconds(holder.getNextSecond())
            .setAcknowledgedDeltas(holder.getNextDelta());
    if (!holder.hasReport() && !holder.hasLoss()) {
      assignment.setSpec(run.getSpec());
    }
    if (run.hasStartNanos()) {
      assignment.setStartNanos(run.getStartNanos()).addAllGrants(holder.getHand().getGrantsList());
    }
    if (run.hasStopNanos() || holder.hasStopNanos()) {
      assignment.setStopNanos(
          Math.min(
              run.hasStopNanos() ? run.getStopNanos() : Long.MAX_VALUE,
              holder.hasStopNanos() ? holder.getStopNanos() : Long.MAX_VALUE));
    }
    return assignment.build();
  }
}
