package io.loadctl.cli.terminal;

import com.google.common.collect.Lists;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.Check;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.stamp.Stamps;
import java.util.List;
import java.util.stream.Collectors;

/** The lines of a summary on what {@code verify} has found, or what to export for it. */
final class ChecksSummary {
  private ChecksSummary() {}

  static void write(SummaryLines lines, RunReport report) {
    if (report.hasCheckedAt()) {
      lines.labelled("checked", report.getCheckedAt() + " in " + places(report.getDelivery()));
      return;
    }
    if (!report.getStampLedger().isEmpty() && !report.hasDelivery()) {
      lines.labelled("stamps", "begin with " + Stamps.loadWord(Stamps.runKey(report.getId())));
    }
    List<Check> newestFirst = Lists.reverse(report.getChecksList());
    lines.list("checks", newestFirst, newestFirst.size(), check -> line(report, check));
  }

  private static String line(RunReport run, Check check) {
    RunReport checked =
        run.toBuilder()
            .setPassed(check.getPassed())
            .setUnjudged(check.getUnjudged())
            .clearThresholds()
            .addAllThresholds(check.getThresholdsList())
            .build();
    return "%s  %s in %s: %s"
        .formatted(
            Summary.headline(checked),
            check.getCheckedAt(),
            places(check.getDelivery()),
            check.getVerdict());
  }

  private static String places(Delivery all) {
    return PlaceRows.of(all).stream().map(Delivery::getObserver).collect(Collectors.joining(", "));
  }
}
