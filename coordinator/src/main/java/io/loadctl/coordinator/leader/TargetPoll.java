package io.loadctl.coordinator.leader;

import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.coordinator.report.Errors;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.RunSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Asks a dry run's agents whether they may send to its targets. Only they can tell, by their own
 * DNS and rules.
 */
final class TargetPoll {
  private static final long PATIENCE_SECONDS = 5;
  private static final String SILENT = "did not say whether they may send to the targets";

  private TargetPoll() {}

  /** Blocks. Refuses what the real run would fail on, and returns warnings about the rest. */
  static List<String> check(RunSpec spec, List<AgentSession> agents) {
    List<CompletableFuture<String>> answers =
        agents.stream()
            .map(
                agent ->
                    agent
                        .line()
                        .checkTargets(spec)
                        .completeOnTimeout(SILENT, PATIENCE_SECONDS, TimeUnit.SECONDS))
            .toList();
    Map<String, List<String>> byAnswer = new LinkedHashMap<>();
    for (int i = 0; i < agents.size(); i++) {
      byAnswer
          .computeIfAbsent(answers.get(i).join(), first -> new ArrayList<>())
          .add(agents.get(i).name());
    }
    int willing =
        byAnswer.getOrDefault("", List.of()).size()
            + byAnswer.getOrDefault(SILENT, List.of()).size();
    byAnswer.remove("");
    List<String> sentences = new ArrayList<>();
    byAnswer.forEach(
        (answer, names) ->
            sentences.add(
                "%d of %d agents %s (%s)"
                    .formatted(names.size(), agents.size(), answer, Errors.names(names))));
    if (willing < (spec.getMinAgents() > 0 ? spec.getMinAgents() : agents.size())) {
      throw Runs.refusal(String.join("; ", sentences));
    }
    return sentences;
  }
}
