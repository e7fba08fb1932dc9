package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryOrBuilder;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.delivery.Expectation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** A report's delivery, place by place. */
public final class PlaceRows {
  private PlaceRows() {}

  /** Each place's own figures, also where there is only one. */
  public static List<Delivery> of(RunReportOrBuilder report) {
    return report.hasDelivery() ? of(report.getDelivery()) : List.of();
  }

  public static List<Delivery> of(Delivery all) {
    return all.getObserversCount() > 0 ? all.getObserversList() : List.of(all);
  }

  /** Its own name, or else its address. */
  public static String name(DeliveryOrBuilder place) {
    return place.hasPlace() ? place.getPlace() : place.getObserver();
  }

  /** How many of the sent messages it was to get. Older reports know only places that get all. */
  public static long expected(Delivery place, long sent) {
    return place.hasExpect() ? place.getExpected() : sent;
  }

  /** Whether the place expects something, and the run happened to send none of it. */
  public static boolean provesNothing(Delivery place) {
    return place.hasExpect() && place.getExpected() == 0 && !expectsNothing(place);
  }

  private static boolean expectsNothing(Delivery place) {
    List<String> streams = place.getStreamsList().stream().map(DeliveryPart::getName).toList();
    return streams.isEmpty() || Expectation.parse(place.getExpect(), streams).isNothing();
  }

  /** The highest share that a count has, at any place, of the messages that it was to get. */
  public static double worstShare(RunReport report, ToLongFunction<Delivery> count) {
    long sent = GoodMessages.of(report.getTotals()).getSent();
    return of(report).stream()
        .filter(place -> expected(place, sent) > 0)
        .mapToDouble(place -> (double) count.applyAsLong(place) / (double) expected(place, sent))
        .max()
        .orElse(Double.NaN);
  }

  /** Whether the user has told the places apart, so that even a single one gets a row. */
  public static boolean areShown(RunReportOrBuilder report) {
    Delivery all = report.getDelivery();
    return all.getObserversCount() > 0 || all.hasPlace() || all.hasExpect();
  }

  /** The rules that are not met at this place. */
  public static List<ThresholdResult> missedRules(RunReportOrBuilder report, Delivery place) {
    return report.getThresholdsList().stream()
        .filter(result -> result.getMissedAtList().contains(name(place)))
        .toList();
  }

  /** Such as "received 4,950 of 5,000 (*.err), 50 lost, 12 unwanted". */
  public static String figures(Delivery place, long sent) {
    String selector = place.hasExpect() ? " (" + place.getExpect() + ")" : "";
    if (!place.hasReceived()) {
      return "it is not known how many messages arrived" + selector;
    }
    Map<String, Long> defects = new LinkedHashMap<>();
    defects.put("lost", place.getLost());
    defects.put("unconfirmed", place.getUnconfirmed());
    defects.put("unwanted", place.getUnwanted());
    defects.put(place.getDuplicates() == 1 ? "duplicate" : "duplicates", place.getDuplicates());
    defects.put("corrupt", place.getCorrupt());
    return "received "
        + Phrases.count(place.getReceived())
        + " of "
        + Phrases.count(expected(place, sent))
        + selector
        + defects.entrySet().stream()
            .filter(each -> each.getValue() > 0)
            .map(each -> ", " + Phrases.count(each.getValue()) + " " + each.getKey())
            .collect(Collectors.joining());
  }

  /**
   * Whether a place that missed no rule has passed. Not so before the end, under {@code
   * --no-thresholds}, or in an older report, which does not say where a rule was missed.
   */
  public static boolean areJudged(RunReportOrBuilder report) {
    return report.getPassed()
        || (report.getThresholdsCount() > 0
            && !report.getSpec().getNoThresholds()
            && report.getDelivery().hasExpected());
  }
}
