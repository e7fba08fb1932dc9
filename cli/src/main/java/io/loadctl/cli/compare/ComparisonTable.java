package io.loadctl.cli.compare;

import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Table;
import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.proto.v1.ComparedRun;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.SettingChange;

/** A comparison for the terminal: the verdict, the runs, their figures, and their specs. */
final class ComparisonTable {
  private static final String ABSENT = "-";

  private ComparisonTable() {}

  static String of(RunComparison comparison) {
    Table runs = new Table("", "RUN", "NAME", "STARTED", "RESULT", "");
    add(runs, "A", comparison.getA());
    add(runs, "B", comparison.getB());
    return String.join(
        "\n",
        Figures.printable(comparison.getVerdict()) + "\n",
        runs.toString(),
        measures(comparison),
        differences(comparison));
  }

  private static void add(Table runs, String letter, ComparedRun run) {

    runs.row(
        letter,
        run.getId(),
        run.getName(),
        run.getStartedAt().replaceFirst("\\.\\d+", ""),
        run.getResult(),
        run.getVerdict());
  }

  private static String measures(RunComparison comparison) {
    Table table = new Table("MEASURE", "A", "B", "CHANGE", "");
    for (MeasureChange measure : comparison.getMeasuresList()) {
      String change = Comparisons.change(measure);
      table.row(
          measure.getMeasure(),
          measure.hasA() ? figure(measure.getA(), measure.getUnit()) : ABSENT,
          measure.hasB() ? figure(measure.getB(), measure.getUnit()) : ABSENT,
          change.isEmpty() ? ABSENT : change,
          measure.getJudgement()
              + (measure.getReason().isEmpty() ? "" : ": " + measure.getReason()));
    }
    return table.toString();
  }

  private static String figure(double value, String unit) {
    return unit.equals("B") ? Figures.bytes(value) : Comparisons.figure(value, unit);
  }

  private static String differences(RunComparison comparison) {
    if (comparison.getDifferencesCount() == 0) {
      return "Their specs are the same.\n";
    }
    Table table = new Table("SETTING", "A", "B");
    for (SettingChange setting : comparison.getDifferencesList()) {
      table.row(
          setting.getSetting(),
          setting.hasA() ? setting.getA() : ABSENT,
          setting.hasB() ? setting.getB() : ABSENT);
    }
    return table.toString();
  }
}
