package io.loadctl.coordinator.export;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** A report as a JUnit test suite for CI servers: a case for each threshold and place. */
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
    properties.putAll(FlatFields.ofQueries(report.getQueriesList()));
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
      String outcome = result.getInconclusive() ? "skipped" : result.getPassed() ? "" : "failure";
      cases.add(new Case(result.getRule(), outcome, result.getDetail()));
    }
    if (PlaceRows.areShown(report) && Runs.isOver(report)) {
      PlaceRows.of(report).forEach(place -> cases.add(placeCase(report, place)));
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

  private static Case placeCase(RunReport report, Delivery place) {
    List<String> missed =
        PlaceRows.missedRules(report, place).stream().map(ThresholdResult::getRule).toList();
    String figures = PlaceRows.figures(place, GoodMessages.of(report.getTotals()).getSent());
    String name = "place " + PlaceRows.name(place);
    return missed.isEmpty()
        ? new Case(name, PlaceRows.areJudged(report) ? "" : "skipped", figures)
        : new Case(name, "failure", figures + "; missed " + String.join(", ", missed));
  }

  /** Built as a DOM, because XMLStreamWriter loses the line breaks in an attribute. */
  String text() {
    try {
      Document xml = DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().newDocument();
      xml.setXmlStandalone(true);
      addSuite(xml);
      Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
      writer.setOutputProperty(OutputKeys.INDENT, "yes");
      StringWriter text = new StringWriter();
      writer.transform(new DOMSource(xml), new StreamResult(text));
      return text.toString();
    } catch (ParserConfigurationException | TransformerException e) {
      throw new IllegalStateException("this JDK cannot write XML", e);
    }
  }

  private void addSuite(Document xml) {
    String title = name.isEmpty() ? "loadctl" : "loadctl." + name;
    Map<String, Object> counts =
        Map.of(
            "name", title,
            "tests", cases.size(),
            "failures", count(cases, "failure"),
            "errors", count(cases, "error"),
            "time", FlatFields.plain(Math.rint(seconds * 1000) / 1000));
    Element suite = add(add(xml, "testsuites", counts, ""), "testsuite", counts, "");
    suite.setAttribute("skipped", Long.toString(count(cases, "skipped")));
    suite.setAttribute("timestamp", startedAt);
    Element list = add(suite, "properties", Map.of(), "");
    properties.forEach(
        (key, value) -> add(list, "property", Map.of("name", key, "value", value), ""));
    for (Case test : cases) {
      Element element =
          add(suite, "testcase", Map.of("classname", title, "name", test.name(), "time", 0), "");
      if (!test.outcome().isEmpty()) {
        add(element, test.outcome(), Map.of("message", test.detail()), verdict);
      }
      add(element, "system-out", Map.of(), test.detail());
    }
    add(suite, "system-out", Map.of(), verdict);
  }

  private static Element add(Node parent, String tag, Map<String, ?> attributes, String text) {
    Document xml = parent instanceof Document root ? root : parent.getOwnerDocument();
    Element element = xml.createElement(tag);
    attributes.forEach((key, value) -> element.setAttribute(key, Markup.legal(value.toString())));
    element.setTextContent(Markup.legal(text));
    parent.appendChild(element);
    return element;
  }

  private static long count(List<Case> cases, String outcome) {
    return cases.stream().filter(test -> test.outcome().equals(outcome)).count();
  }
}
