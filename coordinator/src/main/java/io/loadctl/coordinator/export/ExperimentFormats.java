package io.loadctl.coordinator.export;

import static io.loadctl.coordinator.export.Markup.escape;

import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ExperimentFigure;
import io.loadctl.proto.v1.ExperimentReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** An experiment as one page that works offline, and as a JUnit test suite. */
public final class ExperimentFormats {
  private ExperimentFormats() {}

  /** The text is what stays where scripts are blocked. */
  public static String page(ExperimentReport report, String text) {
    return SelfContainedPage.page(
        "experiment: " + report.getJudgement() + " - loadctl",
        "<pre>" + escape(text) + "</pre>",
        ProtoJson.writeCompact(report),
        "experiment.js");
  }

  /** A case for each figure, and one for the runs. */
  public static String junit(ExperimentReport report, Function<ExperimentFigure, String> detail) {
    List<JunitXml.Case> cases = new ArrayList<>();
    for (ExperimentFigure figure : report.getFiguresList()) {
      cases.add(
          new JunitXml.Case(
              figure.getName(), outcome(figure.getJudgement()), detail.apply(figure)));
    }
    // A CI server shows a skipped case as green, and a run that failed must not be.
    boolean failed = !report.getFailuresJudgement().equals("same");
    cases.add(
        new JunitXml.Case(
            "runs",
            report.hasEndedEarly() ? "error" : failed ? "failure" : "",
            report.getVerdict()));
    return new JunitXml(
            "ab",
            report.getStartedAt(),
            report.getDurationS(),
            report.getVerdict(),
            Map.of("judgement", report.getJudgement()),
            cases)
        .text();
  }

  private static String outcome(String judgement) {
    return switch (judgement) {
      case "worse" -> "failure";
      case "inconclusive" -> "skipped";
      default -> "";
    };
  }
}
