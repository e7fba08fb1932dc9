package io.loadctl.coordinator.rpc;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.replica.Archive;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.replica.SharedFiles;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AddCheckRequest;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.Check;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.ListAgentsRequest;
import io.loadctl.proto.v1.ListAgentsResponse;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.ListRunsResponse;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.StopResponse;
import io.loadctl.proto.v1.VersionCheck;
import io.loadctl.proto.v1.WatchRequest;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;

/** What operators call. */
public final class ControlService extends ControlGrpc.ControlImplBase {
  private final Runs runs;
  private final SharedFiles files;
  private final Archive archive;
  private final UnaryOperator<String> caller;

  /** {@code caller} turns the name that a request claims into the one that is recorded. */
  public ControlService(Runs runs, Replica replica, UnaryOperator<String> caller) {
    this.runs = runs;
    this.files = replica.files();
    this.archive = replica.archive();
    this.caller = caller;
  }

  @Override
  public void start(StartRequest request, StreamObserver<StartResponse> answer) {
    String by = caller.apply(request.getStartedBy());
    UnaryResponses.give(answer, () -> runs.start(request.toBuilder().setStartedBy(by).build()));
  }

  @Override
  public void watch(WatchRequest request, StreamObserver<RunReport> answer) {
    ServerCallStreamObserver<RunReport> call = (ServerCallStreamObserver<RunReport>) answer;
    // gRPC runs the handler only after this method has returned.
    AtomicReference<Runnable> unwatch = new AtomicReference<>(() -> {});
    call.setOnCancelHandler(() -> Objects.requireNonNull(unwatch.get()).run());
    unwatch.set(runs.watch(request, new Watcher(call)));
  }

  @Override
  public void getReport(RunRef request, StreamObserver<RunReport> answer) {
    UnaryResponses.give(answer, () -> runs.report(request.getRun()));
  }

  /** Any member may do this, since members merge the checks that each has. */
  @Override
  public void addCheck(AddCheckRequest request, StreamObserver<RunRef> answer) {
    Check check = request.getCheck();
    Check signed = check.toBuilder().setCheckedBy(caller.apply(check.getCheckedBy())).build();
    UnaryResponses.give(
        answer,
        () -> {
          try {
            Instant.parse(check.getCheckedAt());
          } catch (DateTimeParseException e) {
            throw Status.INVALID_ARGUMENT
                .withDescription("checked_at is no time in RFC 3339")
                .asRuntimeException();
          }
          archive.addCheck(request.getRunId(), signed);
          return RunRef.newBuilder().setRun(request.getRunId()).build();
        });
  }

  @Override
  public void stop(StopRequest request, StreamObserver<StopResponse> answer) {
    StopRequest signed =
        request.toBuilder().setStoppedBy(caller.apply(request.getStoppedBy())).build();
    UnaryResponses.give(
        answer, () -> StopResponse.newBuilder().addAllRunIds(runs.stop(signed)).build());
  }

  @Override
  public void adjust(AdjustRequest request, StreamObserver<RunRef> answer) {
    UnaryResponses.give(answer, () -> RunRef.newBuilder().setRun(runs.adjust(request)).build());
  }

  @Override
  public void listRuns(ListRunsRequest request, StreamObserver<ListRunsResponse> answer) {
    UnaryResponses.give(
        answer, () -> ListRunsResponse.newBuilder().addAllRuns(runs.list(request)).build());
  }

  @Override
  public void listAgents(ListAgentsRequest request, StreamObserver<ListAgentsResponse> answer) {
    UnaryResponses.give(
        answer, () -> ListAgentsResponse.newBuilder().addAllAgents(runs.agents()).build());
  }

  @Override
  public void checkVersion(VersionCheck request, StreamObserver<VersionCheck> answer) {
    UnaryResponses.give(answer, () -> request);
  }

  @Override
  public StreamObserver<FileChunk> putFile(StreamObserver<FileRef> answer) {
    return files.receive(answer);
  }

  /** A client that does not read misses snapshots, rather than have them pile up here. */
  private static final class Watcher implements StreamObserver<RunReport> {
    private final ServerCallStreamObserver<RunReport> call;
    private boolean first = true;

    Watcher(ServerCallStreamObserver<RunReport> call) {
      this.call = call;
    }

    @Override
    public void onNext(RunReport report) {
      if (first || call.isReady() || Runs.isOver(report)) {
        call.onNext(report);
      }
      first = false;
    }

    @Override
    public void onError(Throwable failure) {
      call.onError(failure);
    }

    @Override
    public void onCompleted() {
      call.onCompleted();
    }
  }
}
