package io.loadctl.coordinator.check;

import io.loadctl.coordinator.delivery.LaterDelivery;
import io.loadctl.coordinator.history.KeptChecks;
import io.loadctl.coordinator.report.Events;
import io.loadctl.coordinator.report.Wording;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Check;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.SearchHeaders;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Redaction;
import io.loadctl.traffic.threshold.Threshold;
import io.loadctl.traffic.threshold.Thresholds;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;

/**
 * One check of one finished run. Give its {@link #delivery} what the places hold, then judge it.
 */
public final class RunCheck {
  private static final Set<String> EVENTS_OF_DELIVERY = Set.of(Events.OUTAGE, Events.CATCH_UP);

  private final RunReport run;
  private final RunSpec spec;
  private final LaterDelivery delivery;

  /**
   * Refuses a run that cannot be checked, and rules that a check cannot judge.
   *
   * @param asked the places, and what is to hold there
   */
  public RunCheck(RunReport run, RunSpec asked) {
    refuseWithoutLedger(run);
    this.run = run;
    this.spec = specOf(run.getSpec(), asked);
    this.delivery = new LaterDelivery(run, spec);
    SearchHeaders.parse(spec.getSearch());
    asked.getThresholdsList().forEach(RunCheck::refuseTimes);
    Thresholds.check(
        spec.toBuilder().clearThresholds().addAllThresholds(asked.getThresholdsList()).build());
  }

  private static void refuseWithoutLedger(RunReport run) {
    String problem;
    if (!RunState.of(run).isOver()) {
      problem = "has not ended; wait for it with loadctl wait";
    } else if (run.getSpec().getVerifyCount() == 0) {
      problem =
          "had no stamps, so its messages cannot be found; start it again with --verify later";
    } else if (run.getTotals().getSent() + run.getTotals().getUnknown() == 0) {
      problem = "sent nothing";
    } else if (run.getStampLedger().isEmpty()) {
      problem =
          "has no stamp_ledger in its report: an older loadctl ran it, or its command was killed";
    } else {
      return;
    }
    throw new BadInputException("run " + run.getId() + " " + problem);
  }

  private static void refuseTimes(String rule) {
    if (BadInputException.at("--threshold", () -> Threshold.parse(rule)).measure().isLiveOnly()) {
      throw new BadInputException(
          "--threshold",
          "\"" + rule + "\" needs to know when each message arrived, which only a live run shows");
    }
  }

  /** The run's rules on sending still hold. Those on delivery were meant for other places. */
  private static RunSpec specOf(RunSpec run, RunSpec asked) {
    List<String> ofSending =
        run.getThresholdsList().stream()
            .filter(rule -> !Threshold.parse(rule).measure().isObserved())
            .toList();
    return run.toBuilder()
        .clearVerify()
        .addAllVerify(asked.getVerifyList())
        .clearExpect()
        .addAllExpect(asked.getExpectList())
        .clearForbid()
        .addAllForbid(asked.getForbidList())
        .clearRequire()
        .addAllRequire(asked.getRequireList())
        .clearThresholds()
        .addAllThresholds(ofSending)
        .addAllThresholds(asked.getThresholdsList())
        .setNoThresholds(asked.getNoThresholds())
        .setSearch(asked.getSearch())
        .build();
  }

  /** The run's spec, with the places and rules of this check. */
  public RunSpec spec() {
    return spec;
  }

  public LaterDelivery delivery() {
    return delivery;
  }

  /** The run's report as this check finds it, with the check as the newest of its own. */
  public RunReport judge(Instant now, String checkedBy) {
    RunReport.Builder report = run.toBuilder().setSpec(spec).clearThresholds().clearUnjudged();
    delivery.describe(report);
    List<Event> events =
        run.getEventsList().stream()
            .filter(event -> !EVENTS_OF_DELIVERY.contains(event.getKind()))
            .toList();
    report.clearEvents().addAllEvents(events);

    report.addAllThresholds(Verdict.judge(report.build()));
    report.setPassed(Verdict.passes(report.build()));
    if (Verdict.isUnjudged(report.build())) {
      report.setUnjudged(true);
    }
    // Why a run was stopped or failed is the first clause of its verdict.
    report.setVerdict(run.getVerdict().split("; ", 2)[0]);
    report.setVerdict(withEmptyPlaces(report.getDelivery(), Wording.verdict(report.build())));
    report.setCheckedAt(now.truncatedTo(ChronoUnit.MILLIS).toString()).setCheckedBy(checkedBy);

    RunReport checked = Redaction.of(report.build());
    return KeptChecks.with(checked, List.of(checkOf(checked)));
  }

  /** The likeliest cause is the wrong export, so that is said before anything else. */
  private String withEmptyPlaces(Delivery all, String verdict) {
    List<String> empty = delivery.emptyPlaces();
    return empty.isEmpty() || all.getUnconfirmed() == 0
        ? verdict
        : "no message of this run is in " + String.join(" or ", empty) + "; " + verdict;
  }

  /** The part of a check's report that is kept with the run. */
  public static Check checkOf(RunReport checked) {
    Check.Builder check =
        Check.newBuilder()
            .setCheckedAt(checked.getCheckedAt())
            .setCheckedBy(checked.getCheckedBy())
            .setPassed(checked.getPassed())
            .setVerdict(checked.getVerdict())
            .setDelivery(checked.getDelivery())
            .addAllThresholds(checked.getThresholdsList());
    return (checked.getUnjudged() ? check.setUnjudged(true) : check).build();
  }
}
