package io.loadctl.coordinator.rpc;

import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.ListAgentsRequest;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.PeersGrpc;
import io.loadctl.proto.v1.RelayedStart;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.WatchRequest;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** The runs of a leader that is another member. */
final class RemoteRuns implements Runs {
  private final Channel leader;
  private final ControlGrpc.ControlBlockingStub control;

  RemoteRuns(Channel leader) {
    this.leader = leader;
    this.control = ControlGrpc.newBlockingStub(leader);
  }

  @Override
  public StartResponse start(StartRequest request, String schedule) {
    RelayedStart start =
        RelayedStart.newBuilder().setRequest(request).setSchedule(schedule).build();
    return ask(() -> PeersGrpc.newBlockingStub(leader).start(start));
  }

  @Override
  public List<String> stop(StopRequest request) {
    return ask(() -> control.stop(request)).getRunIdsList();
  }

  @Override
  public String adjust(AdjustRequest request) {
    return ask(() -> control.adjust(request)).getRun();
  }

  @Override
  public RunReport report(String run) {
    return ask(() -> control.getReport(RunRef.newBuilder().setRun(run).build()));
  }

  @Override
  public Runnable watch(WatchRequest request, StreamObserver<RunReport> watcher) {
    Context.CancellableContext call = Context.ROOT.withCancellation();
    AtomicBoolean ended = new AtomicBoolean();
    StreamObserver<RunReport> relay =
        new StreamObserver<>() {
          @Override
          public void onNext(RunReport report) {
            watcher.onNext(report);
          }

          @Override
          public void onError(Throwable failure) {
            if (!ended.get()) {
              watcher.onError(
                  RelayedCall.forCaller(Status.fromThrowable(failure)).asRuntimeException());
            }
          }

          @Override
          public void onCompleted() {
            watcher.onCompleted();
          }
        };
    call.run(() -> ControlGrpc.newStub(leader).watch(request, relay));
    return () -> {
      ended.set(true);
      call.close();
    };
  }

  @Override
  public List<RunReport> list(ListRunsRequest request) {
    return ask(() -> control.listRuns(request)).getRunsList();
  }

  @Override
  public List<AgentInfo> agents() {
    return ask(() -> control.listAgents(ListAgentsRequest.getDefaultInstance())).getAgentsList();
  }

  /** Makes a blocking call on the leader. */
  static <T> T ask(Supplier<T> call) {
    try {
      return call.get();
    } catch (StatusRuntimeException e) {
      throw RelayedCall.forCaller(e.getStatus()).asRuntimeException();
    }
  }
}
