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
final class Holder {
  private static final Logger LOG = LoggerFactory.getLogger(Holder.class);

  private final String runId;
  private final int number;
  private final int streams;
  private final Runnable news;
  private final Preparation preparation;
  private @Nullable Mandate mandate;
  private List<Lane> lanes = List.of();
  private HolderPhase phase = HolderPhase.HOLDER_PHASE_PREPARING;

  /** What the phase becomes once every lane is done. */
  private HolderPhase outcome = HolderPhase.HOLDER_PHASE_FINISHED;

  private String error = "";
  private long acknowledgedSeconds;
  private int connected;
  private int done;

  /** Calls {@code news} whenever it has something that should not wait for the next heartbeat. */
  Holder(Assignment assignment, Site site, Lease lease, Runnable news) {
    this.news = news;
    RunSpec spec = assignment.getSpec();
    runId = assignment.getRunId();
    number = assignment.getHolder();
    streams = spec.getStreamsCount();
    preparation = new Preparation(site, spec, runId, number);
    try {
      mandate = new Mandate(spec, lease, site.clock());
      Threads.SHARED.background().execute(this::prepare);
    } catch (RuntimeException e) {
      end(HolderPhase.HOLDER_PHASE_FAILED, describe(e));
    }
  }

  void apply(Assignment assignment, boolean leaving) {
    acknowledgedSeconds = Math.max(acknowledgedSeconds, assignment.getAcknowledgedSeconds());
    if (mandate == null) {
      return;
    }
    List<ReturnedGrant> returned = mandate.returned();
    try {
      if (mandate.apply(assignment, leaving)) {
        lanes.forEach(Lane::nudge);
      }
    } catch (RuntimeException e) {
      end(HolderPhase.HOLDER_PHASE_FAILED, describe(e));
    }
    if (!returned.containsAll(mandate.returned())) {
      news.run();
    }
    Terms terms = mandate.terms();
    if (lanes.isEmpty() && !terms.hasStart() && terms.stopNanos() != Terms.NEVER) {
      halt();
    }
    if (phase == HolderPhase.HOLDER_PHASE_READY && terms.hasStart()) {
      enter(HolderPhase.HOLDER_PHASE_SENDING);
    }
  }

  void halt() {
    end(HolderPhase.HOLDER_PHASE_FINISHED, "");
  }

  /** Lanes see the end of a lease by themselves; a holder that has none yet must be told. */
  void leaseEnded() {
    if (lanes.isEmpty()) {
      end(HolderPhase.HOLDER_PHASE_EXPIRED, "");
    }
    lanes.forEach(Lane::nudge);
  }

  boolean isFinal() {
    return phase.getNumber() >= HolderPhase.HOLDER_PHASE_FINISHED_VALUE;
  }

  void addTotalTo(Counts total) {
    lanes.forEach(lane -> lane.tally().addTotalTo(total));
  }

  HolderReport report() {
    Summary summary = new Summary(streams);
    lanes.forEach(lane -> lane.tally().addTo(summary, acknowledgedSeconds));
    if (isFinal()) {
      summary
          .report
          .setError(error)
          .setEndedNanos(summary.settledAt)
          .setClosingNanos(summary.closingNanos);
    }
    return summary
        .toReport()
        .setRunId(runId)
        .setHolder(number)
        .setPhase(phase)
        .addAllReturned(mandate == null ? List.of() : mandate.returned())
        .setMarkers(lanes.stream().mapToInt(Lane::markersSent).min().orElse(0))
        .build();
  }

  /** On a background thread. */
  private void prepare() {
    try {
      Mandate orders = Objects.requireNonNull(mandate);
      List<Layout> layouts = preparation.run();
      if (!layouts.isEmpty()) {
        Rehearsal.holdOnce(layouts.get(0), orders.terms().profiles().get(layouts.get(0).stream()));
      }
      List<Lane> made =
          layouts.stream().map(layout -> new Lane(layout, orders, new Events())).toList();
      post(() -> open(made));
    } catch (IOException | RuntimeException | LinkageError e) {
      String why = describe(e);
      preparation.closeTransports();
      post(() -> end(HolderPhase.HOLDER_PHASE_FAILED, why));
    }
  }

  private void open(List<Lane> made) {
    if (isFinal()) {
      Threads.SHARED.background().execute(preparation::closeTransports);
    } else if (made.isEmpty()) {
      end(HolderPhase.HOLDER_PHASE_FAILED, "the run has no target");
    } else {
      lanes = made;
      lanes.forEach(Lane::open);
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
    lanes.forEach(Lane::halt);
    if (lanes.isEmpty()) {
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

  /** Brings a lane's events to the link's thread. */
  private final class Events implements Lane.Owner {
    @Override
    public void connected() {
      post(
          () -> {
            if (++connected == lanes.size() && !isFinal() && mandate != null) {
              enter(
                  mandate.terms().hasStart()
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
            if (++done == lanes.size()) {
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
