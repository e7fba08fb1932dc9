package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Lease;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.ledger.Ledger;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One agent's tenure in one run. Only the link's thread may call it. */
final class AgentRun {
  private static final Logger LOG = LoggerFactory.getLogger(AgentRun.class);

  private final String runId;
  private final int number;
  private final int streams;
  private final Runnable onUrgentChange;
  private final Environment environment;
  private final DeltaQueue deltas = new DeltaQueue();
  private final RunPreparation preparation;
  private @Nullable AssignmentTracker tracker;
  private List<SendLoop> sendLoops = List.of();
  private HolderPhase phase = HolderPhase.HOLDER_PHASE_PREPARING;

  /** What the phase becomes once every send loop is done. */
  private HolderPhase outcome = HolderPhase.HOLDER_PHASE_FINISHED;

  private String error = "";
  private boolean failsRun;
  private long acknowledgedSeconds;
  private int connected;
  private int done;

  /**
   * Calls {@code onUrgentChange} whenever it has something that should not wait for the next
   * heartbeat.
   */
  AgentRun(Assignment assignment, HolderContext context, Lease lease, Runnable onUrgentChange) {
    this.onUrgentChange = onUrgentChange;
    environment = context.environment();
    RunSpec spec = assignment.getSpec();
    runId = assignment.getRunId();
    number = assignment.getHolder();
    streams = spec.getStreamsCount();
    preparation = new RunPreparation(context, spec, runId, number);
    try {
      tracker = new AssignmentTracker(spec, lease, context.clock());
      inBackground(this::prepare);
    } catch (Throwable thrown) {
      fail(thrown);
    }
  }

  void apply(Assignment assignment, boolean leaving) {
    acknowledgedSeconds = Math.max(acknowledgedSeconds, assignment.getAcknowledgedSeconds());
    deltas.follow(assignment);
    if (tracker == null) {
      return;
    }
    List<ReturnedGrant> returned = tracker.returned();
    try {
      if (tracker.apply(assignment, leaving)) {
        sendLoops.forEach(SendLoop::assignmentChanged);
      }
    } catch (Throwable thrown) {
      fail(thrown);
    }
    if (!returned.containsAll(tracker.returned())) {
      onUrgentChange.run();
    }
    AssignmentSnapshot snapshot = tracker.snapshot();
    if (sendLoops.isEmpty() && !snapshot.hasStart() && snapshot.hasStop()) {
      halt();
    }
    if (phase == HolderPhase.HOLDER_PHASE_READY && snapshot.hasStart()) {
      enter(HolderPhase.HOLDER_PHASE_SENDING);
    }
  }

  void halt() {
    end(HolderPhase.HOLDER_PHASE_FINISHED, "");
  }

  /** Send loops see the end of a lease by themselves; a holder that has none yet must be told. */
  void leaseEnded() {
    if (sendLoops.isEmpty()) {
      end(HolderPhase.HOLDER_PHASE_EXPIRED, "");
    }
    sendLoops.forEach(SendLoop::assignmentChanged);
  }

  boolean isFinal() {
    return phase.getNumber() >= HolderPhase.HOLDER_PHASE_FINISHED_VALUE;
  }

  Ledger ledger() {
    return sendLoops.stream()
        .map(loop -> loop.counters().ledger())
        .reduce(Ledger.ZERO, Ledger::plus);
  }

  HolderReport report() {
    ProgressBuilder progress = new ProgressBuilder(streams);
    try {
      sendLoops.forEach(sendLoop -> sendLoop.counters().addTo(progress, acknowledgedSeconds));
    } finally {
      deltas.add(progress.delta());
    }
    // A final report is the last that the coordinator reads, so it must have all the deltas.
    boolean whole = deltas.writeTo(progress.senders());
    boolean last = isFinal() && whole;
    HolderReport.Builder report = progress.toReport(last);
    if (tracker != null) {
      tracker.confirmOrders(report);
    }
    return report
        .setRunId(runId)
        .setHolder(number)
        .setPhase(isFinal() && !whole ? HolderPhase.HOLDER_PHASE_SENDING : phase)
        .setError(last ? error : "")
        .setFailsRun(last && failsRun)
        .setMarkers(sendLoops.stream().mapToInt(SendLoop::markersSent).min().orElse(0))
        .build();
  }

  /** A target or a file that cannot be had ends this holder; a fault of the agent ends the run. */
  void fail(Throwable thrown) {
    Throwable cause =
        thrown instanceof UncheckedIOException unchecked ? unchecked.getCause() : thrown;
    if (cause instanceof IOException || cause instanceof BadInputException) {
      fail(String.valueOf(cause.getMessage()), false);
    } else {
      LOG.error("run {} failed", runId, thrown);
      fail("the agent failed: " + thrown, true);
    }
  }

  private void fail(String why, boolean wholeRun) {
    failsRun |= wholeRun && outcome == HolderPhase.HOLDER_PHASE_FINISHED && !isFinal();
    end(HolderPhase.HOLDER_PHASE_FAILED, why);
  }

  /** On a background thread. */
  private void prepare() {
    try {
      AssignmentTracker orders = Objects.requireNonNull(tracker);
      List<SendLoopConfig> configs = preparation.run();
      if (!configs.isEmpty()) {
        WarmUp.runOnce(configs.get(0), orders.snapshot().profiles().get(configs.get(0).stream()));
      }
      List<SendLoop> made =
          configs.stream()
              .map(config -> new SendLoop(config, orders, environment, new Events()))
              .toList();
      post(() -> open(made));
    } catch (Throwable thrown) {
      DaemonThreads.guarded(preparation::closeTransports).run();
      post(() -> fail(thrown));
    }
  }

  private void open(List<SendLoop> made) {
    if (isFinal()) {
      inBackground(preparation::closeTransports);
    } else if (made.isEmpty()) {
      end(HolderPhase.HOLDER_PHASE_FAILED, "the run has no target");
    } else {
      sendLoops = made;
      sendLoops.forEach(SendLoop::open);
    }
  }

  private void end(HolderPhase how, String why) {
    if (isFinal()) {
      return;
    }
    if (outcome == HolderPhase.HOLDER_PHASE_FINISHED) {
      outcome = how;
      error = why;
    }
    sendLoops.forEach(SendLoop::halt);
    if (sendLoops.isEmpty()) {
      enter(outcome);
    }
  }

  private void enter(HolderPhase next) {
    phase = next;
    switch (next) {
      case HOLDER_PHASE_SENDING -> LOG.info("run {}: sending", runId);
      case HOLDER_PHASE_FINISHED -> LOG.info("run {}: finished", runId);
      case HOLDER_PHASE_EXPIRED ->
          LOG.info("run {}: stopped, as no coordinator renewed the lease", runId);
      case HOLDER_PHASE_FAILED -> LOG.info("run {}: {}", runId, error);
      default -> {}
    }
    onUrgentChange.run();
  }

  private void post(Runnable task) {
    environment.threads().link().execute(DaemonThreads.guarded(task, this::fail));
  }

  private void inBackground(Runnable task) {
    environment
        .threads()
        .background()
        .execute(DaemonThreads.guarded(task, thrown -> post(() -> fail(thrown))));
  }

  /** Brings a send loop's events to the link's thread. */
  private final class Events implements SendLoop.Listener {
    @Override
    public void connected() {
      post(
          () -> {
            if (++connected == sendLoops.size() && !isFinal() && tracker != null) {
              enter(
                  tracker.snapshot().hasStart()
                      ? HolderPhase.HOLDER_PHASE_SENDING
                      : HolderPhase.HOLDER_PHASE_READY);
            }
          });
    }

    @Override
    public void sentMarker() {
      post(onUrgentChange);
    }

    @Override
    public void failed(String why, boolean wholeRun) {
      post(() -> fail(why, wholeRun));
    }

    @Override
    public void expired() {
      post(
          () -> {
            if (outcome == HolderPhase.HOLDER_PHASE_FINISHED) {
              outcome = HolderPhase.HOLDER_PHASE_EXPIRED;
            }
          });
    }

    @Override
    public void done() {
      post(
          () -> {
            if (++done == sendLoops.size()) {
              inBackground(this::close);
            }
          });
    }

    /** A transport may still have to flush, so the end is told only after that. */
    private void close() {
      DaemonThreads.guarded(preparation::closeTransports, thrown -> post(() -> fail(thrown))).run();
      post(() -> enter(outcome));
    }
  }
}
