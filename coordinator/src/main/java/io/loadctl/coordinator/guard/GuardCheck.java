package io.loadctl.coordinator.guard;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.spec.Specs;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Asks a guard before it passes on a start or a change of rate. */
public record GuardCheck(RunGuard guard, FileSource files) {
  /** The states of an agent that will send at a new rate, which may be set before the start. */
  private static final Set<String> ACTIVE = Set.of("preparing", "ready", "sending", "silent");

  public StartResponse start(Runs runs, StartRequest request, String schedule) {
    if (!guard.isEmpty()) {
      RunSpec spec = Specs.resolve(request.getSpec(), files);
      Plan plan = new Plan(spec, List.of());
      int agents = spec.getAgents();
      if (spec.getAllAgents() && plan.ratePerAgent() > 0) {
        agents = runs.start(request.toBuilder().setDryRun(true).build(), schedule).getAgentsCount();
      }
      check(spec, plan.rateOn(Math.max(1, agents)));
    }
    return runs.start(request, schedule);
  }

  public String adjust(Runs runs, AdjustRequest request) {
    if (!guard.isEmpty()) {
      RunReport run = runs.report(request.getRun());
      long senders =
          run.getAgentsList().stream().filter(row -> ACTIVE.contains(row.getState())).count();
      boolean each = run.getSpec().getStreams(0).getLoad().getPerAgent();
      double rate = Profiles.checkChange(run.getSpec(), request.getRate());
      check(run.getSpec(), each ? rate * Math.max(1, senders) : rate);
    }
    return runs.adjust(request);
  }

  private void check(RunSpec spec, double rate) {
    Optional<String> refusal = guard.refusal(spec, rate);
    if (refusal.isPresent()) {
      throw Runs.refusal(refusal.get());
    }
  }
}
