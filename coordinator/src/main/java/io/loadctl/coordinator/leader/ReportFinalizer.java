package io.loadctl.coordinator.leader;

import io.loadctl.coordinator.compare.Baseline;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.report.Wording;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.routing.SyslogConf;
import io.loadctl.traffic.spec.Redaction;

/** Completes a finished run's report with what needs the disk: routes, baseline and verdict. */
final class ReportFinalizer {
  private ReportFinalizer() {}

  static RunReport finalizeReport(RunReport ended, Replica replica) {
    RunReport.Builder report = ended.toBuilder();
    if (ended.getSpec().hasSyslogConf()) {
      try {
        SyslogConf conf = SyslogConf.of(ended.getSpec(), replica.files());
        report.addAllRoutes(conf.expected(ended.getPrioritiesMap()));
      } catch (BadInputException e) {
        String text = "routes are left out: " + e.getMessage();
        report.addEvents(Event.newBuilder().setT(ended.getDurationS()).setText(text));
      }
    }
    // Only a run that had a start instant has a timeline.
    boolean started = ended.getTimelineCount() > 0;
    if (started) {
      report.addAllThresholds(Verdict.judge(ended));
      report.addAllThresholds(Baseline.judge(ended, replica.history()));
    }
    Verdict.invalidity(ended)
        .ifPresent(
            why ->
                report
                    .setState(RunState.FAILED.word())
                    .setVerdict(
                        ended.getVerdict().isEmpty() ? why : why + "; " + ended.getVerdict()));
    RunReport judged = report.build();
    report.setPassed(started && Verdict.passes(judged));
    if (started && Verdict.isUnjudged(judged)) {
      report.setUnjudged(true);
    }
    report.setVerdict(Wording.verdict(report.build()));
    return Redaction.of(report.build());
  }
}
