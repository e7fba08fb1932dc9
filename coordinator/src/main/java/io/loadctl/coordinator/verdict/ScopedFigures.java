package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StreamRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.ledger.Ledger;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.MessageFilter;
import io.loadctl.traffic.threshold.Threshold;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** Measures a rule on some of a run's messages: those in its scope, and in none that it excepts. */
final class ScopedFigures {
  private final Threshold rule;
  private final RunReport report;

  /** The streams that the rule takes whole, and the priorities that it takes of the others. */
  private final List<Totals> ledgers = new ArrayList<>();

  private final List<DeliveryPart> deliveries = new ArrayList<>();
  private boolean prioritiesKnown = true;

  /** The streams of which it takes only some priorities. */
  private final List<Totals> splitStreams = new ArrayList<>();

  private ScopedFigures(Threshold rule, RunReport report) {
    this.rule = rule;
    this.report = report;
    for (int stream = 0; stream < report.getStreamsCount(); stream++) {
      add(stream);
    }
  }

  static MeasuredValue measure(Threshold rule, RunReport report, double graceS) {
    return new ScopedFigures(rule, report).measure(graceS);
  }

  private void add(int index) {
    StreamRow stream = report.getStreams(index);
    List<MessageFilter> excepted =
        rule.except().stream().filter(scope -> scope.hasStream(stream.getName())).toList();
    if (!rule.scope().hasStream(stream.getName())
        || excepted.stream().anyMatch(scope -> !scope.isByPriority())) {
      return;
    }
    DeliveryPart seen =
        index < report.getDelivery().getStreamsCount()
            ? report.getDelivery().getStreams(index)
            : DeliveryPart.getDefaultInstance();
    if (!rule.scope().isByPriority() && excepted.isEmpty()) {
      ledgers.add(stream.getTotals());
      deliveries.add(seen);
      return;
    }
    Map<String, Long> sent = stream.getPrioritiesMap();
    long attributed = sent.values().stream().mapToLong(Long::longValue).sum();
    prioritiesKnown &= attributed == stream.getTotals().getSent();
    splitStreams.add(stream.getTotals());
    sent.forEach(
        (priority, count) -> {
          if (rule.scope().hasPriority(priority)
              && excepted.stream().noneMatch(scope -> scope.hasPriority(priority))) {
            ledgers.add(Totals.newBuilder().setPlanned(count).setSent(count).build());
            deliveries.add(
                seen.getPrioritiesOrDefault(priority, DeliveryPart.getDefaultInstance()));
          }
        });
  }

  private MeasuredValue measure(double graceS) {
    if (!prioritiesKnown) {
      return MeasuredValue.none("the priority of some sent messages is not known");
    }
    Ledger ledger = ledgers.stream().map(Ledger::of).reduce(Ledger.ZERO, Ledger::plus);
    long sent = ledger.sent();
    // A rule on nothing would pass whatever the pipeline does.
    if (!rule.scope().isAll() && ledger.planned() == 0) {
      return MeasuredValue.none("no message with " + rule.scope() + " was sent");
    }
    if (rule.measure().isObserved()) {
      OptionalLong count = observed();
      return count.isEmpty()
          ? MeasuredValue.none(MeasuredValue.UNSEEN)
          : MeasuredValue.arrivals(
              rule,
              count.getAsLong(),
              sent,
              report.getDelivery().hasExpect()
                  ? deliveries.stream().mapToLong(DeliveryPart::getExpected).sum()
                  : sent);
    }
    if (splitStreams.stream().anyMatch(this::hidesTheAnswer)) {
      return MeasuredValue.none("the priorities of messages that were not sent are not known");
    }
    double rate = report.getTotals().getRate() * sent / Math.max(1, report.getTotals().getSent());
    Totals totals = ledger.toTotals().toBuilder().setRate(rate).build();
    return MeasuredValue.of(rule, MeasuredFigures.run(report).with(totals), graceS);
  }

  /** Whether the measure depends on the priorities of messages that this stream did not send. */
  private boolean hidesTheAnswer(Totals stream) {
    return switch (rule.measure()) {
      case FAILED -> stream.getFailed() > 0;
      case SKIPPED -> stream.getSkipped() > 0;
      case UNKNOWN -> stream.getUnknown() > 0;
      default ->
          (rule.percent() || rule.measure() == Measure.PLANNED)
              && stream.getPlanned() != stream.getSent();
    };
  }

  private OptionalLong observed() {
    long sum = 0;
    for (DeliveryPart part : deliveries) {
      OptionalLong own =
          switch (rule.measure()) {
            case RECEIVED -> known(part.hasReceived(), part.getReceived());
            case LOSS -> known(part.hasLost(), part.getLost());
            case UNWANTED -> known(part.hasUnwanted(), part.getUnwanted());
            case DUPLICATES -> known(part.hasDuplicates(), part.getDuplicates());
            case REORDERED -> known(part.hasReordered(), part.getReordered());
            case CORRUPT -> known(part.hasCorrupt(), part.getCorrupt());
            case FORBIDDEN -> known(part.hasForbidden(), part.getForbidden());
            case UNMATCHED -> known(part.hasUnmatched(), part.getUnmatched());
            default -> OptionalLong.empty();
          };
      if (own.isEmpty()) {
        return own;
      }
      sum += own.getAsLong();
    }
    return OptionalLong.of(sum);
  }

  private static OptionalLong known(boolean known, long count) {
    return known ? OptionalLong.of(count) : OptionalLong.empty();
  }
}
