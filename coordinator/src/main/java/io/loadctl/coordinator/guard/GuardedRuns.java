package io.loadctl.coordinator.guard;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.spec.Specs;
import java.util.List;
import java.util.Set;

/** Asks a guard before it passes on a start or a change of rate. */
public record GuardedRuns(Runs runs, RunGuard guard, FileSource files) implements Runs {
  /** The states of an agent that will send at a new rate, which may be set before the start. */
  private static final Set<String> ACTIVE = Set.of("preparing", "ready", "sending");

  @Override
  public StartResponse start(StartRequest request, String schedule) {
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

  @Override
  public String adjust(AdjustRequest request) {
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
    guard
        .refusal(spec, rate)
        .ifPresent(
            why -> {
              throw Status.FAILED_PRECONDITION.withDescription(why).asRuntimeException();
            });
  }

  @Override
  public List<String> stop(StopRequest request) {
    return runs.stop(request);
  }

  @Override
  public RunReport report(String run) {
    return runs.report(run);
  }

  @Override
  public Runnable watch(WatchRequest request, StreamObserver<RunReport> watcher) {
    return runs.watch(request, watcher);
  }

  @Override
  public List<RunReport> list(ListRunsRequest request) {
    return runs.list(request);
  }

  @Override
  public List<AgentInfo> agents() {
    return runs.agents();
  }
}
