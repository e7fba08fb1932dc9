package io.loadctl.coordinator.export;

import static io.loadctl.coordinator.export.Markup.escape;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A run as a JUnit test suite for CI servers: a case for each threshold. */
final class JunitXml {
  /** The outcome is the name of the case's child element, or empty where it passed. */
  private record Case(String name, String outcome, String detail) {}

  private JunitXml() {}

  static String of(RunReport report) {
    List<Case> cases = cases(report);
    String suite = report.getName().isEmpty() ? "loadctl" : "loadctl." + report.getName();
    String counts =
        attribute("name", suite)
            + attribute("tests", cases.size())
            + attribute("failures", count(cases, "failure"))
            + attribute("errors", count(cases, "error"))
            + attribute("time", Csv.plain(report.getDurationS()));
    StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml.append("<testsuites").append(counts).append(">\n  <testsuite").append(counts);
    xml.append(attribute("skipped", count(cases, "skipped")));
    xml.append(attribute("timestamp", report.getStartedAt())).append(">\n    <properties>\n");
    properties(report)
        .forEach(
            (name, value) ->
                xml.append("      <property")
                    .append(attribute("name", name))
                    .append(attribute("value", value))
                    .append("/>\n"));
    xml.append("    </properties>\n");
    for (Case test : cases) {
      xml.append("    <testcase").append(attribute("classname", suite));
      xml.append(attribute("name", test.name())).append(attribute("time", 0)).append(">\n");
      if (!test.outcome().isEmpty()) {
        xml.append("      <").append(test.outcome()).append(attribute("message", test.detail()));
        xml.append(">").append(escape(report.getVerdict()));
        xml.append("</").append(test.outcome()).append(">\n");
      }
      xml.append("      <system-out>").append(escape(test.detail())).append("</system-out>\n");
      xml.append("    </testcase>\n");
    }
    xml.append("    <system-out>").append(escape(report.getVerdict())).append("</system-out>\n");
    return xml.append("  </testsuite>\n</testsuites>\n").toString();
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
    } else if (report.getState().equals("failed")) {
      cases.add(new Case("run", "error", report.getVerdict()));
    } else if (!report.getPassed() && count(cases, "failure") == 0) {
      cases.add(new Case("run", "failure", report.getVerdict()));
    } else if (cases.isEmpty()) {
      cases.add(new Case("run", "", report.getVerdict()));
    }
    return cases;
  }

  private static Map<String, String> properties(RunReport report) {
    Map<String, String> properties = new LinkedHashMap<>();
    properties.put("id", report.getId());
    properties.put("state", report.getState());
    properties.put("limited_by", report.getLimitedBy());
    addNumbers("totals.", report.getTotals(), properties);
    if (report.hasDelivery()) {
      addNumbers("delivery.", report.getDelivery(), properties);
    }
    return properties;
  }

  private static void addNumbers(String prefix, Message message, Map<String, String> properties) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.isRepeated() || (field.hasPresence() && !message.hasField(field))) {
        continue;
      }
      Object value = message.getField(field);
      if (value instanceof Message inner) {
        addNumbers(prefix + field.getName() + ".", inner, properties);
      } else if (value instanceof Number) {
        String digits = value instanceof Double number ? Csv.plain(number) : value.toString();
        properties.put(prefix + field.getName(), digits);
      }
    }
  }

  private static long count(List<Case> cases, String outcome) {
    return cases.stream().filter(test -> test.outcome().equals(outcome)).count();
  }

  private static String attribute(String name, Object value) {
    return " " + name + "=\"" + escape(value.toString()).replace("\n", "&#10;") + "\"";
  }
}
