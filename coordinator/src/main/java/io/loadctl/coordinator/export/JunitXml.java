package io.loadctl.coordinator.export;

import static io.loadctl.coordinator.export.Markup.escape;

import io.loadctl.coordinator.run.Runs;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A report as a JUnit test suite for CI servers: a case for each threshold. */
record JunitXml(
    String name,
    String startedAt,
    double seconds,
    String verdict,
    Map<String, String> properties,
    List<Case> cases) {
  /** The outcome is the name of the case's child element, or empty where it passed. */
  record Case(String name, String outcome, String detail) {}

  static String of(RunReport report) {
    Map<String, String> properties = new LinkedHashMap<>();
    properties.put("id", report.getId());
    properties.put("state", report.getState());
    properties.put("limited_by", report.getLimitedBy());
    FlatFields.flat(report.getTotals())
        .forEach((name, value) -> properties.put("totals." + name, value));
    FlatFields.flat(report.getDelivery())
        .forEach((name, value) -> properties.put("delivery." + name, value));
    return new JunitXml(
            report.getName(),
            report.getStartedAt(),
            report.getDurationS(),
            report.getVerdict(),
            properties,
            cases(report))
        .text();
  }

  /** One case: steps that fail are how the search works, and no fault. */
  static String of(CapacityReport report) {
    Map<String, String> properties = new LinkedHashMap<>();
    properties.put("capacity", FlatFields.plain(report.getCapacity()));
    properties.put("limited_by", report.getLimitedBy());
    String outcome =
        report.getLimitedBy().isEmpty() ? "error" : report.getCapacity() > 0 ? "" : "failure";
    return new JunitXml(
            report.getSpec().getName(),
            report.getStartedAt(),
            report.getStepsList().stream().mapToDouble(CapacityStep::getDurationS).sum(),
            report.getVerdict(),
            properties,
            List.of(new Case("capacity", outcome, report.getVerdict())))
        .text();
  }

  private static List<Case> cases(RunReport report) {
    List<Case> cases = new ArrayList<>();
    for (ThresholdResult result : report.getThresholdsList()) {
      cases.add(
          new Case(result.getRule(), result.getPassed() ? "" : "failure", result.getDetail()));
    }
    // A CI server must not show green for a run that failed, whatever its thresholds say.
    if (!Runs.isOver(report)) {
      cases.add(new Case("run", "skipped", "the run is still " + report.getState()));
    } else if (RunState.of(report) == RunState.FAILED) {
      cases.add(new Case("run", "error", report.getVerdict()));
    } else if (report.getUnjudged()) {
      cases.add(new Case("run", "skipped", report.getVerdict()));
    } else if (Verdict.wasStoppedEarly(report)
        || (!report.getPassed() && count(cases, "failure") == 0)) {
      cases.add(new Case("run", "failure", report.getVerdict()));
    } else if (cases.isEmpty()) {
      cases.add(new Case("run", "", report.getVerdict()));
    }
    return cases;
  }

  private String text() {
    String suite = name.isEmpty() ? "loadctl" : "loadctl." + name;
    String counts =
        attribute("name", suite)
            + attribute("tests", cases.size())
            + attribute("failures", count(cases, "failure"))
            + attribute("errors", count(cases, "error"))
            + attribute("time", FlatFields.plain(Math.rint(seconds * 1000) / 1000));
    StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml.append("<testsuites" + counts + ">\n  <testsuite" + counts);
    xml.append(attribute("skipped", count(cases, "skipped")) + attribute("timestamp", startedAt));
    xml.append(">\n    <properties>\n");
    properties.forEach(
        (key, value) ->
            xml.append(
                "      <property" + attribute("name", key) + attribute("value", value) + "/>\n"));
    xml.append("    </properties>\n");
    for (Case test : cases) {
      xml.append("    <testcase" + attribute("classname", suite) + attribute("name", test.name()));
      xml.append(" time=\"0\">\n");
      if (!test.outcome().isEmpty()) {
        xml.append("      <" + test.outcome() + attribute("message", test.detail()) + ">");
        xml.append(escape(verdict) + "</" + test.outcome() + ">\n");
      }
      xml.append("      <system-out>" + escape(test.detail()) + "</system-out>\n    </testcase>\n");
    }
    xml.append("    <system-out>" + escape(verdict) + "</system-out>\n");
    return xml + "  </testsuite>\n</testsuites>\n";
  }

  private static long count(List<Case> cases, String outcome) {
    return cases.stream().filter(test -> test.outcome().equals(outcome)).count();
  }

  private static String attribute(String name, Object value) {
    return " " + name + "=\"" + escape(value.toString()).replace("\n", "&#10;") + "\"";
  }
}
