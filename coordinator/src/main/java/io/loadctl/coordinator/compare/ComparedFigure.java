package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.delivery.Drills;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.QueryTimes;
import io.loadctl.traffic.threshold.Thresholds;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A figure of a report by which runs are compared. One that is judged is also judged by {@code
 * --baseline} and by an experiment.
 *
 * @param cost the measure of thresholds that it is, if it is a part of the target's cost
 */
record ComparedFigure(
    String name,
    String unit,
    Better better,
    Function<RunReport, Optional<Double>> read,
    @Nullable Measure cost) {
  private static final Pattern OF_QUERY = Pattern.compile("query\\.(.+)\\.p\\d+");

  /** Begins the names of the latencies that count from sending. */
  static final String PIPELINE = "pipeline.";

  /** Those that a step of a search for capacity can have too. */
  private static final List<ComparedFigure> OF_STEP =
      List.of(
          latency("p50", Better.LOWER, seen -> seen.getLatencyMs().getP50()),
          latency("p99", Better.LOWER, seen -> seen.getLatencyMs().getP99()),
          latency("max", Better.NEITHER, seen -> seen.getLatencyMs().getMax()),
          pipeline("p50", Percentiles::getP50),
          pipeline("p99", Percentiles::getP99),
          watched(Measure.CPU, "cores", "", Watched::hasCores, Watched::getCores),
          watched(
              Measure.CPU_PER_MILLION,
              "CPU per million",
              "s",
              Watched::hasCpuSPerMillion,
              Watched::getCpuSPerMillion),
          watched(
              Measure.MEMORY,
              "peak memory",
              "B",
              Watched::hasPeakMemoryBytes,
              Watched::getPeakMemoryBytes),
          watched(
              Measure.DISK_PER_BYTE,
              "disk per byte",
              "",
              Watched::hasDiskPerByte,
              Watched::getDiskPerByte));

  private static final List<ComparedFigure> OF_RUN =
      Stream.concat(
              Stream.of(
                  always("duration", "s", Better.NEITHER, RunReport::getDurationS),
                  total("planned", Totals::getPlanned),
                  total("sent", Totals::getSent),
                  total("failed", Totals::getFailed),
                  total("skipped", Totals::getSkipped),
                  total("unknown", Totals::getUnknown),
                  total("bytes", Totals::getBytes),
                  always("rate", "/s", Better.HIGHER, run -> run.getTotals().getRate()),
                  where(
                      RunReport::hasLagMs,
                      "lag.p99",
                      "ms",
                      Better.NEITHER,
                      run -> run.getLagMs().getP99()),
                  observed("received", Delivery::hasReceived, Delivery::getReceived),
                  observed("lost", Delivery::hasLost, Delivery::getLost),
                  observed("unwanted", Delivery::hasUnwanted, Delivery::getUnwanted),
                  observed("duplicates", Delivery::hasDuplicates, Delivery::getDuplicates),
                  observed("corrupt", Delivery::hasCorrupt, Delivery::getCorrupt),
                  shareOfExpected("loss", run -> run.getDelivery().hasLost(), Delivery::getLost),
                  where(
                      run -> run.getDelivery().hasUnwanted(),
                      "misrouting",
                      "%",
                      Better.LOWER,
                      run ->
                          100.0
                              * run.getDelivery().getUnwanted()
                              / GoodMessages.of(run.getTotals()).getSent()),
                  shareOfExpected(
                      "corruption",
                      run ->
                          run.getDelivery().hasCorrupt()
                              && !Thresholds.expectsChangedText(run.getSpec()),
                      Delivery::getCorrupt),
                  shareOfExpected(
                      "duplication",
                      run -> run.getDelivery().hasDuplicates() && !Drills.isDrill(run.getSpec()),
                      Delivery::getDuplicates)),
              OF_STEP.stream())
          .toList();

  /** Counts grow with a run's length, and a maximum is one message, so they are only shown. */
  enum Better {
    HIGHER,
    LOWER,
    NEITHER
  }

  /** All figures, with those of each query that one of these runs has. */
  static List<ComparedFigure> ofRuns(List<RunReport> runs) {
    return Stream.concat(OF_RUN.stream(), ofQueries(runs)).toList();
  }

  /** The same for steps of searches for capacity. */
  static List<ComparedFigure> ofSteps(List<RunReport> steps) {
    return Stream.concat(OF_STEP.stream(), ofQueries(steps)).toList();
  }

  private static Stream<ComparedFigure> ofQueries(List<RunReport> runs) {
    return runs.stream()
        .flatMap(run -> run.getQueriesList().stream())
        .map(QueryRow::getName)
        .distinct()
        .flatMap(name -> Stream.of(query(name, Measure.QUERY_P50), query(name, Measure.QUERY_P99)));
  }

  private static ComparedFigure query(String name, Measure time) {
    return new ComparedFigure(
        time.word().replace("NAME", name),
        "ms",
        Better.LOWER,
        run -> QueryTimes.row(run, name).flatMap(row -> QueryTimes.millis(row, time)),
        null);
  }

  /** The query whose time a figure of this name is, if any. */
  static Optional<String> queryOf(String figure) {
    Matcher query = OF_QUERY.matcher(figure);
    return query.matches() ? Optional.of(query.group(1)) : Optional.empty();
  }

  /** Its name in a rule and in an experiment. */
  String word() {
    return cost == null ? name : cost.word();
  }

  MeasureChange change(RunReport a, RunReport b, double tolerancePercent) {
    return change(read.apply(a), a, b, tolerancePercent);
  }

  /** With a value for A that may stand for several runs, of which {@code a} is the nearest. */
  MeasureChange change(Optional<Double> before, RunReport a, RunReport b, double tolerancePercent) {
    MeasureChange.Builder change = MeasureChange.newBuilder().setMeasure(name).setUnit(unit);
    before.ifPresent(change::setA);
    read.apply(b).ifPresent(change::setB);
    if (change.hasA() && change.hasB()) {
      judge(change, better, tolerancePercent);
      if (better != Better.NEITHER && cost != null) {
        CostDoubts.reconsider(change, cost, a, b);
      } else if (better != Better.NEITHER) {
        OtherCauses.reconsider(change, a, b, tolerancePercent);
      }
    } else if (better != Better.NEITHER
        && change.hasA() != change.hasB()
        && !name.startsWith(PIPELINE)) {
      // Older reports have no pipeline latency, and p50 and p99 tell of a run that has none at all.
      String why = whyAbsent(change.hasA() ? b : a);
      OtherCauses.set(change, Judgement.INCONCLUSIVE, (change.hasA() ? "B" : "A") + why);
    }
    return change.build();
  }

  private String whyAbsent(RunReport without) {
    if (cost != null) {
      return " did not watch it";
    }
    if (queryOf(name).filter(query -> QueryTimes.row(without, query).isEmpty()).isPresent()) {
      return " did not have that query";
    }
    return without.hasDelivery() ? " could not measure it" : " was not verified";
  }

  /** Fills in the change between the two values, and what they alone say. */
  static void judge(MeasureChange.Builder change, Better better, double tolerancePercent) {
    double gain = change.getB() - change.getA();
    if (gain == 0 || change.getA() != 0) {
      change.setChangePercent(gain == 0 ? 0 : 100 * gain / Math.abs(change.getA()));
    }
    if (better != Better.NEITHER) {
      Judgement other =
          (gain > 0) == (better == Better.HIGHER) ? Judgement.BETTER : Judgement.WORSE;
      double allowed = Math.abs(change.getA()) * tolerancePercent / 100;
      change.setJudgement((Math.abs(gain) <= allowed ? Judgement.SAME : other).word());
    }
  }

  /**
   * Added up over all watched folders, or over all else. Cores follow the rate, so are only shown.
   */
  private static ComparedFigure watched(
      Measure cost,
      String name,
      String unit,
      Predicate<Watched> known,
      ToDoubleFunction<Watched> value) {
    boolean ofFolders = cost == Measure.DISK_PER_BYTE;
    Function<RunReport, Optional<Double>> sum =
        run -> {
          List<Watched> rows =
              run.getWatchedList().stream()
                  .filter(row -> WatchTarget.isDisk(row.getWhat()) == ofFolders)
                  .toList();
          return rows.isEmpty() || !rows.stream().allMatch(known)
              ? Optional.empty()
              : Optional.of(rows.stream().mapToDouble(value).sum());
        };
    return new ComparedFigure(
        name, unit, cost == Measure.CPU ? Better.NEITHER : Better.LOWER, sum, cost);
  }

  private static ComparedFigure always(
      String name, String unit, Better better, ToDoubleFunction<RunReport> value) {
    return where(run -> true, name, unit, better, value);
  }

  private static ComparedFigure total(String name, ToDoubleFunction<Totals> count) {
    return always(name, "", Better.NEITHER, run -> count.applyAsDouble(run.getTotals()));
  }

  private static ComparedFigure observed(
      String name, Predicate<Delivery> known, ToDoubleFunction<Delivery> value) {
    return where(
        run -> known.test(run.getDelivery()),
        name,
        "",
        Better.NEITHER,
        run -> value.applyAsDouble(run.getDelivery()));
  }

  private static ComparedFigure shareOfExpected(
      String name, Predicate<RunReport> known, ToLongFunction<Delivery> count) {
    return where(known, name, "%", Better.LOWER, run -> 100 * PlaceRows.worstShare(run, count));
  }

  private static ComparedFigure latency(
      String name, Better better, ToDoubleFunction<Delivery> value) {
    return where(
        run -> run.getDelivery().hasLatencyMs(),
        name,
        "ms",
        better,
        run -> value.applyAsDouble(run.getDelivery()));
  }

  private static ComparedFigure pipeline(String name, ToDoubleFunction<Percentiles> value) {
    return where(
        run -> run.getDelivery().hasPipelineLatencyMs(),
        PIPELINE + name,
        "ms",
        Better.LOWER,
        run -> value.applyAsDouble(run.getDelivery().getPipelineLatencyMs()));
  }

  private static ComparedFigure where(
      Predicate<RunReport> known,
      String name,
      String unit,
      Better better,
      ToDoubleFunction<RunReport> value) {
    return new ComparedFigure(
        name,
        unit,
        better,
        run -> Optional.of(run).filter(known).map(value::applyAsDouble).filter(Double::isFinite),
        null);
  }
}
