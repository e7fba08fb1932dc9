package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.export.RunPage;
import io.loadctl.proto.RunState;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ComparedRun;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SettingChange;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Sets two reports side by side. */
public final class Comparisons {
  public static final double DEFAULT_TOLERANCE_PERCENT = 10;

  private Comparisons() {}

  /** Judges {@code b} against {@code a}. */
  public static RunComparison of(RunReport a, RunReport b, double tolerancePercent) {
    List<MeasureChange> measures =
        ComparedFigure.ofRuns(List.of(a, b)).stream()
            .map(measure -> measure.change(a, b, tolerancePercent))
            .filter(change -> change.hasA() || change.hasB())
            .toList();
    return ComparisonVerdict.conclude(
        begin(a.getSpec(), b.getSpec(), tolerancePercent)
            .setA(identity(a))
            .setB(identity(b))
            .addAllMeasures(measures));
  }

  static RunComparison.Builder begin(RunSpec a, RunSpec b, double tolerancePercent) {
    return RunComparison.newBuilder()
        .setFormatVersion(Versions.REPORT_FORMAT)
        .setTolerancePercent(tolerancePercent)
        .addAllDifferences(differences(a, b));
  }

  /** Reads {@code 10} or {@code 10%}. */
  public static double tolerance(String text) {
    return Amounts.decimal(text.strip().replaceFirst("%$", ""))
        .orElseThrow(() -> new BadInputException("\"" + text + "\" is not a percentage, like 10%"))
        .doubleValue();
  }

  /** A measure's value for people: whole from 100 on, and below that to three digits. */
  public static String figure(double value, String unit) {
    BigDecimal exact = BigDecimal.valueOf(value);
    BigDecimal shown =
        Math.abs(value) >= 100
            ? exact.setScale(0, RoundingMode.HALF_UP)
            : exact.round(new MathContext(3)).stripTrailingZeros();
    String digits = String.format(Locale.ROOT, "%,." + Math.max(0, shown.scale()) + "f", shown);
    return digits + (List.of("ms", "s", "B").contains(unit) ? " " : "") + unit;
  }

  /** Such as {@code +12.5%}; empty where there is no change, or none that a ratio can say. */
  public static String change(MeasureChange change) {
    double percent = change.getChangePercent();
    return percent == 0 ? "" : (percent > 0 ? "+" : "") + figure(percent, "%");
  }

  private static ComparedRun identity(RunReport run) {
    return ComparedRun.newBuilder()
        .setId(run.getId())
        .setName(run.getName())
        .setState(run.getState())
        .setPassed(run.getPassed())
        .setUnjudged(run.getUnjudged())
        .setResult(RunState.headline(run))
        .setVerdict(run.getVerdict())
        .setStartedAt(run.getStartedAt())
        .build();
  }

  static List<SettingChange> differences(RunSpec specA, RunSpec specB) {
    Map<String, String> a = RunPage.settings(specA);
    Map<String, String> b = RunPage.settings(specB);
    return Stream.concat(a.keySet().stream(), b.keySet().stream())
        .distinct()
        .filter(key -> !Objects.equals(a.get(key), b.get(key)))
        .map(
            key -> {
              SettingChange.Builder change = SettingChange.newBuilder().setSetting(key);
              Optional.ofNullable(a.get(key)).ifPresent(change::setA);
              Optional.ofNullable(b.get(key)).ifPresent(change::setB);
              return change.build();
            })
        .toList();
  }
}
