package io.loadctl.cli.experiment;

import static java.util.stream.Collectors.joining;

import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Table;
import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.compare.Experiment;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.ExperimentFigure;
import io.loadctl.proto.v1.ExperimentReport;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** An experiment's result for people: the verdict, the figures, and each run that did not pass. */
final class ExperimentText {
  private static final String ABSENT = "-";

  private ExperimentText() {}

  static String forTerminal(ExperimentReport report) {
    Table table = new Table("FIGURE", "A", "B", "CHANGE", "95% INTERVAL", "");
    report.getFiguresList().forEach(figure -> table.row(cells(figure)));
    return paragraphs(
        report.getJudgement().toUpperCase(Locale.ROOT)
            + "  "
            + Figures.printable(report.getVerdict())
            + "\n",
        report.getFiguresCount() == 0 ? "" : table.toString(),
        Stream.concat(Stream.of(setting(report)), problems(report).stream())
            .map(line -> Figures.printable(line) + "\n")
            .collect(joining()));
  }

  static String markdown(ExperimentReport report) {
    StringBuilder table =
        new StringBuilder(
            "| figure | A | B | change | 95% interval | judgement |\n|---|--:|--:|--:|--:|---|\n");
    for (ExperimentFigure figure : report.getFiguresList()) {
      table.append(Arrays.stream(cells(figure)).collect(joining(" | ", "| ", " |\n")));
    }
    return paragraphs(
        "**" + report.getJudgement() + "**: " + code(report.getVerdict()) + "\n",
        report.getFiguresCount() == 0 ? "" : table.toString(),
        Stream.concat(Stream.of(setting(report)), problems(report).stream())
            .map(line -> "- " + code(line) + "\n")
            .collect(joining()));
  }

  /** One figure in a line. */
  static String detail(ExperimentFigure figure) {
    String[] cells = cells(figure);
    return "A %s, B %s, change %s (95%% interval %s): %s"
        .formatted(cells[1], cells[2], cells[3], cells[4], cells[5]);
  }

  static String round(int round) {
    return round == Experiment.WARM_UP ? "warm-up" : "round " + round;
  }

  private static String setting(ExperimentReport report) {
    return "A is %s and B is %s; %s, tolerance %s"
        .formatted(
            report.getA(),
            report.getB(),
            Figures.count(report.getRounds(), "round"),
            Comparisons.figure(report.getTolerancePercent(), "%"));
  }

  private static List<String> problems(ExperimentReport report) {
    return report.getRunsList().stream()
        .filter(run -> !run.getPassed())
        .map(
            run ->
                "%s, %s, run %s %s%s: %s"
                    .formatted(
                        round(run.getRound()),
                        run.getSide(),
                        run.getId(),
                        RunState.headline(run.getState(), run.getPassed(), run.getUnjudged()),
                        run.getCounted() ? "" : ", not counted",
                        run.getVerdict()))
        .toList();
  }

  private static String[] cells(ExperimentFigure figure) {
    return new String[] {
      figure.getName(),
      figure.hasA() ? value(figure.getA(), figure.getUnit()) : ABSENT,
      figure.hasB() ? value(figure.getB(), figure.getUnit()) : ABSENT,
      figure.hasChangePercent() ? percent(figure.getChangePercent()) : ABSENT,
      figure.getIntervalPercentCount() == 0
          ? ABSENT
          : percent(figure.getIntervalPercent(0)) + " to " + percent(figure.getIntervalPercent(1)),
      judgement(figure)
    };
  }

  private static String judgement(ExperimentFigure figure) {
    String text =
        figure.getJudgement() + (figure.getReason().isEmpty() ? "" : ": " + figure.getReason());
    if (!figure.hasRoundsNeeded()) {
      return text;
    }
    int rounds = figure.getRoundsNeeded();
    return text
        + "; needs "
        + (rounds > Experiment.MOST_ROUNDS ? "over " : "about ")
        + Figures.count(Math.min(rounds, Experiment.MOST_ROUNDS), "round");
  }

  private static String value(double value, String unit) {
    return unit.equals("B") ? Figures.bytes(value) : Comparisons.figure(value, unit);
  }

  private static String percent(double percent) {
    return (percent > 0 ? "+" : "") + Comparisons.figure(Math.rint(percent * 10) / 10, "%");
  }

  /** A verdict can quote a server. In a pull request, only code becomes no link and no mention. */
  private static String code(String text) {
    return "`" + Figures.printable(text).replace('`', '\'') + "`";
  }

  private static String paragraphs(String... all) {
    return Arrays.stream(all).filter(text -> !text.isEmpty()).collect(joining("\n"));
  }
}
