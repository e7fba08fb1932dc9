package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.report.Wording;
import io.loadctl.coordinator.run.Assignments;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.spec.Redaction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A run that is not yet in the history, and those who watch it. For the leader's thread. */
final class LiveRun {
  private static final long SNAPSHOT_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long ABANDONED_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final int SNAPSHOT_ROWS = 60;
  private static final Logger LOG = LoggerFactory.getLogger(LiveRun.class);

  /** After this many faults the run is not given the time to end in good order. */
  private static final int MAX_FAULTS = 10;

  final Run run;
  final Observation observation;

  /** What agents may be told. */
  Assignments published = Assignments.NONE;

  boolean saving;
  long savedNanos;

  /** Those who wait until the run as it is would outlive this leader, in the order of coming. */
  final List<CompletableFuture<Boolean>> unsafe = new ArrayList<>();

  /** The report of a run that is over, until the history has it. */
  private Optional<RunReport> last = Optional.empty();

  /** Each watcher, and whether it is attached. */
  private final Map<StreamObserver<RunReport>, Boolean> watchers = new LinkedHashMap<>();

  private final boolean attached;
  private int faults;
  private long attendedNanos;
  private long shownNanos;
  private String shownState = "";

  LiveRun(Run run, Observation observation, boolean attached, long now) {
    this.run = run;
    this.observation = observation;
    this.attached = attached;

    this.attendedNanos = now;
  }

  /** Whatever the work throws fails this run, and no other. */
  void guard(long now, Runnable work) {
    try {
      work.run();
    } catch (Throwable thrown) {
      DaemonThreads.guarded(() -> faulted(thrown, now)).run();
    }
  }

  void faulted(Throwable thrown, long now) {
    if (++faults <= MAX_FAULTS) {
      LOG.error("run {} met a fault in the coordinator", run.id(), thrown);
      run.fail(ownFault(thrown), now);
    } else {
      run.abort(ownFault(thrown), now);
    }
  }

  static String ownFault(Throwable thrown) {
    return "the coordinator met a fault of its own: " + thrown;
  }

  CompletableFuture<Boolean> nextSave() {
    CompletableFuture<Boolean> safe = new CompletableFuture<>();
    unsafe.add(safe);
    return safe;
  }

  /** Releases those who have waited longest. */
  void saved(int waiters) {
    unsafe.subList(0, waiters).forEach(safe -> safe.complete(true));
    unsafe.subList(0, waiters).clear();
  }

  void tick(long now) {
    if (watchers.containsValue(true)) {
      attendedNanos = now;
    } else if (attached && now - attendedNanos > ABANDONED_NANOS) {
      run.stop("stopped, as the client that started it has been gone for 30 s", now);
    }
    run.tick(now);
    boolean due = now - shownNanos >= SNAPSHOT_NANOS || !shownState.equals(run.state());
    if (due && !run.isOver() && (!watchers.isEmpty() || run.spec().getAbortOnFail())) {
      shownNanos = now;
      shownState = run.state();
      RunReport report = snapshot(now);
      RunReport brief = brief(report);
      List.copyOf(watchers.keySet()).forEach(watcher -> watcher.onNext(brief));
      if (run.spec().getAbortOnFail() && RunState.of(run.state()) == RunState.RUNNING) {
        Verdict.hopeless(report, plannedInAll(run.plan()))
            .ifPresent(rule -> run.stop(Wording.stoppedFor(rule), now));
      }
    }
  }

  /** The report of the run, which is over, before it is judged. */
  RunReport conclude(long now) {
    if (last.isEmpty()) {
      DaemonThreads.guarded(
              () -> last = Optional.of(run.report(now).build()),
              thrown -> last = Optional.of(run.bareReport(ownFault(thrown))))
          .run();
      DaemonThreads.guarded(observation::close).run();
    }
    return last.orElseThrow();
  }

  /** A run counts as draining until its report is safe, since only then is the report final. */
  RunReport snapshot(long now) {
    RunReport.Builder report =
        run.isOver()
            ? conclude(now).toBuilder().setState(RunState.DRAINING.word())
            : run.report(now);
    return Redaction.of(report.build());
  }

  void watch(StreamObserver<RunReport> watcher, boolean attaches, long now) {
    watchers.put(watcher, attaches);
    watcher.onNext(brief(snapshot(now)));
  }

  void unwatch(StreamObserver<RunReport> watcher) {
    watchers.remove(watcher);
  }

  void end(RunReport report) {
    saved(unsafe.size());
    for (StreamObserver<RunReport> watcher : List.copyOf(watchers.keySet())) {
      DaemonThreads.guarded(
              () -> {
                watcher.onNext(report);
                watcher.onCompleted();
              })
          .run();
    }
    watchers.clear();
  }

  /** Leaves the run to the next leader. */
  void abandon(Status reason) {
    List.copyOf(watchers.keySet()).forEach(watcher -> watcher.onError(reason.asRuntimeException()));
    watchers.clear();
    if (last.isEmpty()) {
      observation.close();
    }
  }

  private static RunReport brief(RunReport report) {
    int rows = report.getTimelineCount();
    RunReport.Builder brief = report.toBuilder().clearTimeline();
    brief.addAllTimeline(report.getTimelineList().subList(Math.max(0, rows - SNAPSHOT_ROWS), rows));
    brief.getAgentsBuilderList().forEach(row -> row.clearPlannedByInterval().clearSentByInterval());
    return brief.build();
  }

  /** Unknown where it depends on who joins, or on how fast the agents can send. */
  private static OptionalLong plannedInAll(Plan plan) {
    long total = 0;
    for (int stream = 0; stream < plan.streams(); stream++) {
      long part = plan.profile(stream).total();
      if (part == Profile.ENDLESS || !plan.isShared(stream)) {
        return OptionalLong.empty();
      }
      total += part;
    }
    return OptionalLong.of(total);
  }
}
