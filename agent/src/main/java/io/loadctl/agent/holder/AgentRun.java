package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Lease;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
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
  private final Runnable news;
  private final RunPreparation preparation;
  private @Nullable AssignmentTracker tracker;
  private List<SendLoop> sendLoops = List.of();
  private HolderPhase phase = HolderPhase.HOLDER_PHASE_PREPARING;

  /** What the phase becomes once every send loop is done. */
  private HolderPhase outcome = HolderPhase.HOLDER_PHASE_FINISHED;

  private String error = "";
  private long acknowledgedSeconds;
  private int connected;
  private int done;

  /** Calls {@code news} whenever it has something that should not wait for the next heartbeat. */
  AgentRun(Assignment assignment, Site site, Lease lease, Runnable news) {
    this.news = news;
    RunSpec spec = assignment.getSpec();
    runId = assignment.getRunId();
    number = assignment.getHolder();
    streams = spec.getStreamsCount();
    preparation = new RunPreparation(site, spec, runId, number);
    try {
      tracker = new AssignmentTracker(spec, lease, site.clock());
      Threads.SHARED.background().execute(this::prepare);
    } catch (RuntimeException e) {
      end(HolderPhase.HOLDER_PHASE_FAILED, describe(e));
    }
  }

  void apply(Assignment assignment, boolean leaving) {
    acknowledgedSeconds = Math.max(acknowledgedSeconds, assignment.getAcknowledgedSeconds());
    if (tracker == null) {
      return;
    }
    List<ReturnedGrant> returned = tracker.returned();
    try {
      if (tracker.apply(assignment, leaving)) {
        sendLoops.forEach(SendLoop::assignmentChanged);
      }
    } catch (RuntimeException e) {
      end(HolderPhase.HOLDER_PHASE_FAILED, describe(e));
    }
    if (!returned.containsAll(tracker.returned())) {
      news.run();
    }
    AssignmentSnapshot snapshot = tracker.snapshot();
    if (sendLoops.isEmpty()
        && !snapshot.hasStart()
        && snapshot.stopNanos() != AssignmentSnapshot.NEVER) {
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

  void addTotalTo(LedgerSums total) {
    sendLoops.forEach(sendLoop -> sendLoop.counters().addTotalTo(total));
  }

  HolderReport report() {
    ProgressBuilder progress = new ProgressBuilder(streams);
    sendLoops.forEach(sendLoop -> sendLoop.counters().addTo(progress, acknowledgedSeconds));
    if (isFinal()) {
      progress
          .report
          .setError(error)
          .setEndedNanos(progress.settledAt)
          .setClosingNanos(progress.closingNanos);
    }
    return progress
        .toReport()
        .setRunId(runId)
        .setHolder(number)
        .setPhase(phase)
        .addAllReturned(tracker == null ? List.of() : tracker.returned())
        .setMarkers(sendLoops.stream().mapToInt(SendLoop::markersSent).min().orElse(0))
        .build();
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
          configs.stream().map(config -> new SendLoop(config, orders, new Events())).toList();
      post(() -> open(made));
    } catch (IOException | RuntimeException | LinkageError e) {
      String why = describe(e);
      preparation.closeTransports();
      post(() -> end(HolderPhase.HOLDER_PHASE_FAILED, why));
    }
  }

  private void open(List<SendLoop> made) {
    if (isFinal()) {
      Threads.SHARED.background().execute(preparation::closeTransports);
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
    news.run();
  }

  private String describe(Throwable failure) {
    Throwable cause =
        failure instanceof UncheckedIOException unchecked ? unchecked.getCause() : failure;
    if (cause instanceof IOException || cause instanceof BadInputException) {
      return String.valueOf(cause.getMessage());
    }
    LOG.error("run {} failed", runId, failure);
    return "the agent failed: " + failure;
  }

  private static void post(Runnable task) {
    Threads.SHARED.link().execute(task);
  }

  /** Brings a send loop's events to the link's thread. */
  private final class Events implements SendLoop.Owner {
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
      post(news);
    }

    @Override
    public void failed(String why) {
      post(() -> end(HolderPhase.HOLDER_PHASE_FAILED, why));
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
              Threads.SHARED.background().execute(this::close);
            }
          });
    }

    /** A transport may still have to flush, so the end is told only after that. */
    private void close() {
      try {
        preparation.closeTransports();
      } finally {
        post(() -> enter(outcome));
      }
    }
  }
}
