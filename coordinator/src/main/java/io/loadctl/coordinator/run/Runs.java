package io.loadctl.coordinator.run;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.WatchRequest;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The Control service as Java calls, on whichever member of a cluster. Any thread may call it, and
 * calls block. A refusal is a {@link StatusRuntimeException} with the service's codes, whose
 * description is a sentence for people. A run is named by its id, its name or {@code latest}.
 */
public interface Runs {
  /** What a run's id may be. It goes into messages and names a file. */
  Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,127}");

  default StartResponse start(StartRequest request) {
    return start(request, "");
  }

  /** Starts a run on behalf of the schedule with this name. */
  StartResponse start(StartRequest request, String schedule);

  /** Returns the ids of the runs that are now stopping. */
  List<String> stop(StopRequest request);

  /** Returns the run's id. */
  String adjust(AdjustRequest request);

  /** The whole report, also of a run that has not ended. */
  RunReport report(String run);

  /**
   * Gives the watcher snapshots and last the whole report, or an error: after UNAVAILABLE, watch
   * again. The watcher must not block. Returns what ends the watch early.
   */
  Runnable watch(WatchRequest request, StreamObserver<RunReport> watcher);

  /** Newest first, without their agents, timeline, priorities and events. */
  List<RunReport> list(ListRunsRequest request);

  List<AgentInfo> agents();

  /** Whether the run has ended, so that its report will not change. */
  static boolean isOver(RunReport report) {
    return RunState.of(report).isOver();
  }

  /** Refuses a request that is sound, but cannot be met as things stand. */
  static StatusRuntimeException refusal(String reason) {
    return Status.FAILED_PRECONDITION.withDescription(reason).asRuntimeException();
  }
}
