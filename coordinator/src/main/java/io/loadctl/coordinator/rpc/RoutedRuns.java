package io.loadctl.coordinator.rpc;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.guard.GuardCheck;
import io.loadctl.coordinator.leader.Leader;
import io.loadctl.coordinator.leader.Leadership;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.traffic.input.BadInputException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The runs of whichever member leads at the moment of each call. */
public record RoutedRuns(
    Leadership leadership, Supplier<Optional<Channel>> otherLeader, GuardCheck guard)
    implements Runs {

  @Override
  public StartResponse start(StartRequest request, String schedule) {
    return ask(runs -> guard.start(runs, request, schedule));
  }

  @Override
  public List<String> stop(StopRequest request) {
    return ask(runs -> runs.stop(request));
  }

  @Override
  public String adjust(AdjustRequest request) {
    return ask(runs -> guard.adjust(runs, request));
  }

  @Override
  public RunReport report(String run) {
    return ask(runs -> runs.report(run));
  }

  @Override
  public Runnable watch(WatchRequest request, StreamObserver<RunReport> watcher) {
    try {
      return ask(runs -> runs.watch(request, watcher));
    } catch (StatusRuntimeException refusal) {
      watcher.onError(refusal);
      return () -> {};
    }
  }

  @Override
  public List<RunReport> list(ListRunsRequest request) {
    return ask(runs -> runs.list(request));
  }

  @Override
  public List<AgentInfo> agents() {
    return ask(Runs::agents);
  }

  private <T> T ask(Function<Runs, T> call) {
    Runs runs =
        leadership
            .current()
            .map(Leader::runs)
            .or(() -> otherLeader.get().map(RemoteRuns::new))
            .orElseThrow(Leadership.NO_LEADER::asRuntimeException);
    try {
      return call.apply(runs);
    } catch (BadInputException e) {
      throw Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asRuntimeException();
    }
  }
}
