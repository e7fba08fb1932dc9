package io.loadctl.coordinator.export;

import static io.loadctl.coordinator.export.Markup.escape;
import static io.loadctl.coordinator.report.Phrases.count;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.Totals;
import java.util.LinkedHashMap;
import java.util.Map;

/** A report as one page that works offline. Without scripts it still has the verdict and totals. */
final class HtmlReport {
  private HtmlReport() {}

  static String of(RunReport report) {
    String name = report.getName().isEmpty() ? report.getId() : report.getName();
    String title = name + ": " + RunState.headline(report);
    String fallback = fallback(title, report.getVerdict(), figures(report));
    String json = RunPage.json(report, report.getSpec(), report.getCoordinator());
    return SelfContainedPage.page(title + " - loadctl", fallback, json, "report.js");
  }

  static String of(CapacityReport report) {
    Map<String, String> steps = new LinkedHashMap<>();
    for (CapacityStep step : report.getStepsList()) {
      String label = (steps.size() + 1) + ". " + FlatFields.plain(step.getRate()) + "/s";
      steps.put(label, step.getPassed() ? "passed" : step.getReason());
    }
    String title = "capacity: " + FlatFields.plain(report.getCapacity()) + "/s";
    // The page repeats the answer, not the step from which the search began.
    RunSpec.Builder spec = report.getSpec().toBuilder();
    if (report.getCapacity() > 0 && spec.getStreamsCount() == 1) {
      spec.getStreamsBuilder(0).getLoadBuilder().setRate(FlatFields.plain(report.getCapacity()));
    }
    String fallback = fallback(title, report.getVerdict(), steps);
    String json = RunPage.json(report, spec.build(), report.getCoordinator());
    return SelfContainedPage.page(title + " - loadctl", fallback, json, "capacity.js");
  }

  private static Map<String, String> figures(RunReport report) {
    Totals totals = report.getTotals();
    Map<String, String> figures = new LinkedHashMap<>();
    figures.put("planned", count(totals.getPlanned()));
    figures.put("sent", count(totals.getSent()));
    figures.put("failed", count(totals.getFailed()));
    figures.put("skipped", count(totals.getSkipped()));
    figures.put("unknown", count(totals.getUnknown()));
    if (report.getDelivery().hasReceived()) {
      figures.put("received", count(report.getDelivery().getReceived()));
    }
    if (report.getDelivery().hasLost()) {
      figures.put("lost", count(report.getDelivery().getLost()));
    }
    if (PlaceRows.areShown(report)) {
      long sent = GoodMessages.of(totals).getSent();
      PlaceRows.of(report)
          .forEach(
              place ->
                  figures.put("place " + PlaceRows.name(place), PlaceRows.figures(place, sent)));
    }
    for (ThresholdResult result : report.getThresholdsList()) {
      String outcome = result.getInconclusive() ? "" : result.getPassed() ? "met: " : "missed: ";
      figures.put(result.getRule(), outcome + result.getDetail());
    }
    return figures;
  }

  private static String fallback(String title, String verdict, Map<String, String> figures) {
    StringBuilder html = new StringBuilder("<div class=\"stack\">\n");
    html.append("<p>").append(escape(title)).append("</p>\n");
    html.append("<h1>").append(escape(verdict)).append("</h1>\n<table>\n");
    figures.forEach(
        (name, value) ->
            html.append("<tr><td>" + escape(name) + "</td><td>" + escape(value) + "</td></tr>\n"));
    return html + "</table>\n<p>Open this file in a browser to see its charts.</p>\n</div>";
  }
}
