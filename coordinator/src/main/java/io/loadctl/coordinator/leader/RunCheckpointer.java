package io.loadctl.coordinator.leader;

import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.cluster.Term;
import io.loadctl.coordinator.cluster.Threads;
import io.loadctl.coordinator.run.Assignments;
import io.loadctl.coordinator.run.Run;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.spec.Redaction;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a run's record safe before agents hear of it, and its report before watchers do. */
final class RunCheckpointer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunCheckpointer.class);
  private static final long RETRY_MILLIS = 200;

  private final ScheduledExecutorService writer;
  private final LeaderThread leaderThread;
  private final FleetState fleetState;
  private final LeaseRenewer renewer;
  private final LeaderContext context;
  private final Term term;

  RunCheckpointer(
      LeaderThread leaderThread,
      FleetState fleetState,
      LeaseRenewer renewer,
      LeaderContext context,
      Term term) {
    this.leaderThread = leaderThread;
    this.fleetState = fleetState;
    this.renewer = renewer;
    this.context = context;
    this.writer = context.threads().open("checkpoints");
    this.term = term;
  }

  /** Saves the run if that is due and no save is under way. For the leader's thread. */
  void saveIfDue(LiveRun live, long now) {
    if (live.saving) {
      return;
    }
    if (live.run.isOver()) {
      RunReport report = live.conclude(now);
      write(live, () -> archive(live, report));
    } else if (live.run.hasDecided()
        || !live.unsafe.isEmpty()
        || now - live.savedNanos >= Run.SAVE_NANOS) {
      RunRecord record = live.run.save(now).toBuilder().setTerm(term.number()).build();
      live.savedNanos = now;
      int waiters = live.unsafe.size();
      DeltaRecord deltas = live.run.unsavedDeltas();
      write(live, () -> checkpoint(live, record, deltas, waiters));
    }
  }

  private void write(LiveRun live, Supplier<Runnable> work) {
    live.saving = true;
    writer.execute(
        () -> {
          try {
            leaderThread.post(work.get());
          } catch (StatusRuntimeException noMajority) {
            leaderThread.after(RETRY_MILLIS, () -> retry(live));
          } catch (Throwable thrown) {
            leaderThread.after(
                RETRY_MILLIS,
                () -> {
                  retry(live);
                  live.faulted(thrown, context.cluster().fleetNanos());
                });
          }
        });
  }

  private void retry(LiveRun live) {
    live.saving = false;
    live.savedNanos = 0;
  }

  /** Returns what the leader's thread does next. */
  private Runnable checkpoint(LiveRun live, RunRecord record, DeltaRecord deltas, int waiters) {
    if (deltas.getDeltasCount() > 0) {
      context.checkpoints().saveDeltas(deltas);
    }
    context.checkpoints().save(record);
    requireMajority();
    Assignments assignments = new Assignments(record);
    return () -> {
      live.saving = false;
      long now = context.cluster().fleetNanos();
      live.guard(
          now,
          () -> {
            live.run.saved(deltas);
            live.saved(waiters);
            publish(live, assignments);
            saveIfDue(live, now);
          });
    };
  }

  private Runnable archive(LiveRun live, RunReport ended) {
    // A leader that was paused or cut off sees all its agents as lost, and must not record that.
    requireMajority();
    RunReport report = context.replica().archive().save(finalized(ended));
    context.checkpoints().remove(report.getId());
    LOG.info("run {} {}: {}", report.getId(), report.getState(), report.getVerdict());
    return () -> {
      fleetState.remove(live);
      live.end(report);
      publish(live, Assignments.NONE);
    };
  }

  private RunReport finalized(RunReport ended) {
    try {
      return ReportFinalizer.finalizeReport(ended, context.replica());
    } catch (StatusRuntimeException noMajority) {
      throw noMajority;
    } catch (Throwable thrown) {
      LOG.error("run {} could not be judged", ended.getId(), thrown);
      return Redaction.of(
          ended.toBuilder()
              .setState(RunState.FAILED.word())
              .setVerdict(LiveRun.ownFault(thrown))
              .build());
    }
  }

  private void publish(LiveRun live, Assignments assignments) {
    Assignments earlier = live.published;
    live.published = assignments;
    assignments.newsSince(earlier).forEach(renewer::sendOrders);
  }

  private void requireMajority() {
    if (!term.confirm()) {
      throw LeaderThread.GONE.asRuntimeException();
    }
  }

  @Override
  public void close() {
    Threads.stop(writer, 2000);
  }
}
