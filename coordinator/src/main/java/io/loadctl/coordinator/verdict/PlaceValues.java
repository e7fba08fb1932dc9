package io.loadctl.coordinator.verdict;

import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Threshold;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A rule on delivery, measured at each place that it is about. It must hold at all of them. */
final class PlaceValues {
  /**
   * Every kind of place has these figures, so one that cannot tell has not met the rule. If one
   * lost 3 messages and another has too many gaps to count, that must not meet {@code loss<1%}.
   */
  private static final Set<Measure> KNOWN_EVERYWHERE =
      Set.of(
          Measure.RECEIVED,
          Measure.LOSS,
          Measure.UNWANTED,
          Measure.DUPLICATES,
          Measure.UNACCOUNTED);

  private final Threshold rule;
  private final boolean severalPlaces;
  private final Map<String, MeasuredValue> byPlace = new LinkedHashMap<>();

  PlaceValues(Threshold rule, RunReport report, double graceS) {
    this.rule = rule;
    this.severalPlaces = report.getDelivery().getObserversCount() > 0;
    Set<String> unconcerned = new HashSet<>();
    for (Delivery place : PlaceRows.of(report)) {
      String name = PlaceRows.name(place);
      Threshold here = rule.at(name).orElse(null);
      if (here != null) {
        MeasuredValue value = measure(here, report.toBuilder().setDelivery(place).build(), graceS);
        byPlace.put(name, value);
        boolean lacksFigure =
            value.equals(MeasuredValue.none(MeasuredValue.UNSEEN))
                && !KNOWN_EVERYWHERE.contains(rule.measure())
                && here.scope().isAll();
        if (lacksFigure || value.equals(MeasuredValue.NOT_FOR_THIS_PLACE)) {
          unconcerned.add(name);
        }
      }
    }
    // A rule that concerns no place would pass whatever the pipeline does.
    if (unconcerned.size() < byPlace.size()) {
      byPlace.keySet().removeAll(unconcerned);
    }
  }

  private static MeasuredValue measure(Threshold rule, RunReport report, double graceS) {
    Delivery place = report.getDelivery();
    if (rule.measure() == Measure.LOSS && PlaceRows.provesNothing(place)) {
      return MeasuredValue.none("no message that matches " + place.getExpect() + " was sent");
    }
    return Verdict.measureOnce(rule, report, graceS);
  }

  /** Whether a default is left with a place to judge. A store has no outages, for example. */
  static boolean appliesByDefault(Threshold rule, RunReport report) {
    List<Delivery> places =
        PlaceRows.of(report).stream()
            .filter(place -> rule.at(PlaceRows.name(place)).isPresent())
            .toList();
    return switch (rule.measure()) {
      case CORRUPT -> places.stream().anyMatch(Delivery::hasCorrupt);
      case SILENCE -> places.stream().anyMatch(Delivery::hasSilenceS);
      default -> !places.isEmpty() || !report.hasDelivery();
    };
  }

  /** A value that misses the rule says more than a place that cannot tell. */
  MeasuredValue worst() {
    List<MeasuredValue> all =
        byPlace.entrySet().stream().map(each -> named(each.getKey(), each.getValue())).toList();
    List<MeasuredValue> missing =
        all.stream().filter(each -> each.value() != null && !each.meets(rule)).toList();
    return MeasuredValue.worst(rule, missing.isEmpty() ? all : missing, MeasuredValue.UNSEEN);
  }

  /** "0 at archive" would read as if the other places had not been looked at. */
  private MeasuredValue named(String place, MeasuredValue value) {
    boolean same = byPlace.values().stream().allMatch(value::equals) && value.meets(rule);
    return severalPlaces && !same ? value.followedBy(" at " + place) : value;
  }

  List<String> missedAt() {
    return byPlace.entrySet().stream()
        .filter(each -> !each.getValue().meets(rule))
        .map(Map.Entry::getKey)
        .toList();
  }
}
