package io.loadctl.coordinator.report;

import static io.loadctl.coordinator.report.Phrases.count;
import static io.loadctl.coordinator.report.Phrases.messages;
import static io.loadctl.coordinator.report.Phrases.seconds;
import static io.loadctl.coordinator.report.Phrases.were;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.Outage;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.delivery.Place;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** The troubles that observers saw, each as a clause of the verdict. */
final class DeliveryWording {
  private DeliveryWording() {}

  /** Messages that are missing or must not have arrived as they did, worst first. */
  static List<String> grave(Delivery delivery, long sent) {
    List<String> clauses = new ArrayList<>();
    for (Delivery place : mostFirst(delivery, Delivery::getLost)) {
      clauses.add(loss(place, at(delivery, place)));
    }
    for (Delivery place : mostFirst(delivery, Delivery::getUnwanted)) {
      clauses.add(
          count(place.getUnwanted(), "unwanted message")
              + " arrived"
              + at(delivery, place)
              + soleClass(place, DeliveryPart::getUnwanted, place.getUnwanted()));
    }
    long unconfirmed = worst(delivery, Delivery::getUnconfirmed).getUnconfirmed();
    if (unconfirmed > 0) {
      clauses.add(
          messages(unconfirmed)
              + were(unconfirmed)
              + "not seen"
              + at(delivery, Delivery::getUnconfirmed)
              + ", but may have arrived");
    }
    if (delivery.getLost() + delivery.getUnconfirmed() > 0 && delivery.getCut() > 0) {
      clauses.add(count(delivery.getCut(), "unstamped message") + " came, likely cut");
    }
    ToLongFunction<Delivery> uncounted = place -> place.hasReceived() ? 0 : 1;
    if (!worst(delivery, uncounted).hasReceived()) {
      clauses.add("it is not known how many messages arrived" + at(delivery, uncounted));
    }
    add(clauses, delivery, sent, Delivery::getForbidden, "matched --forbid");
    add(clauses, delivery, sent, Delivery::getCorrupt, "arrived changed");
    add(clauses, delivery, sent, Delivery::getUnmatched, "did not match --require");
    return clauses;
  }

  /** Messages that arrived late or twice. */
  static List<String> slight(Delivery delivery) {
    List<String> clauses = new ArrayList<>();
    delivery.getOutagesList().stream()
        .max(Comparator.comparingDouble(Outage::getSilenceS))
        .ifPresent(worst -> clauses.add(outage(worst, delivery)));
    if (delivery.getDuplicates() > 0) {
      clauses.add(
          count(delivery.getDuplicates(), "duplicate")
              + " arrived"
              + at(delivery, Delivery::getDuplicates));
    }
    return clauses;
  }

  /**
   * What the run does not prove, and disorder, which is no fault: few pipelines promise an order.
   */
  static List<String> remarks(RunReport report) {
    Delivery delivery = report.getDelivery();
    long sent = report.getTotals().getSent();
    List<String> clauses = new ArrayList<>();
    add(clauses, delivery, sent, Delivery::getReordered, "arrived out of order");
    if (report.getSpec().getVerifyCount() == 0 && sent > 0) {
      clauses.add("delivery was not verified");
    } else if (!Place.isObserved(report.getSpec()) && sent > 0) {
      clauses.add("delivery is left to `loadctl verify " + report.getId() + " WHERE`");
    }
    ToLongFunction<Delivery> unchecked =
        place -> place.hasCorrupt() ? place.getNotJudged() : place.getReceived();
    Delivery place = worst(delivery, unchecked);
    long count = unchecked.applyAsLong(place);
    if (count > 0) {
      clauses.add(
          (count >= place.getReceived()
                  ? "no text could be checked"
                  : "the text of " + messages(count) + " could not be checked")
              + at(delivery, unchecked));
    }
    return clauses;
  }

  private static void add(
      List<String> clauses,
      Delivery delivery,
      long sent,
      ToLongFunction<Delivery> figure,
      String predicate) {
    long count = figure.applyAsLong(delivery);
    if (count > 0) {
      String subject = count == sent && sent > 1 ? "all " + count(count) : messages(count);
      clauses.add(subject + " " + predicate + at(delivery, figure));
    }
  }

  private static String outage(Outage worst, Delivery delivery) {
    long outages = delivery.getOutageCount();
    return OutageWording.silence(worst)
        + at(delivery, place -> Math.round(place.getSilenceS() * 1e3))
        + " from "
        + OutageWording.beginning(worst)
        + (worst.getCatchUpS() >= 1 ? ", and catching up took " + seconds(worst.getCatchUpS()) : "")
        + (outages > 1 ? " (the longest of " + count(outages, "outage") + ")" : "");
  }

  private static String loss(Delivery delivery, String where) {
    if (delivery.hasLostWithMalformed()) {
      return MalformedWording.loss(delivery.getLost(), where, delivery.getLostWithMalformed());
    }
    double waited =
        delivery.getWaitedS() < 1 ? delivery.getWaitedS() : (long) delivery.getWaitedS();
    return messages(delivery.getLost())
        + (delivery.hasWaitedS()
            ? " had not arrived" + where + " after " + seconds(waited)
            : " never arrived" + where)
        + soleClass(delivery, DeliveryPart::getLost, delivery.getLost());
  }

  /**
   * Such as " (all 1,000 were user.debug)", if other messages were sent and none of those counts.
   */
  private static String soleClass(Delivery place, ToLongFunction<DeliveryPart> figure, long total) {
    Collection<DeliveryPart> priorities = place.getPrioritiesMap().values();
    String all = total == 1 ? " (it was " : " (all " + count(total) + " were ";
    return soleClass(priorities, figure, total, name -> name)
        .or(() -> soleClass(place.getStreamsList(), figure, total, name -> "in stream " + name))
        .or(
            () ->
                soleClass(
                    priorities, figure, total, name -> "of level " + name.split("\\.", -1)[1]))
        .or(
            () ->
                soleClass(
                    priorities, figure, total, name -> "of facility " + name.split("\\.", -1)[0]))
        .map(name -> all + name + ")")
        .orElse("");
  }

  private static Optional<String> soleClass(
      Collection<DeliveryPart> parts,
      ToLongFunction<DeliveryPart> figure,
      long total,
      UnaryOperator<String> classOf) {
    Set<String> affected = classes(parts, figure, classOf);
    return affected.size() == 1
            && classes(parts, DeliveryPart::getSent, classOf).size() > 1
            && parts.stream().mapToLong(figure).sum() == total
        ? affected.stream().findFirst()
        : Optional.empty();
  }

  private static Set<String> classes(
      Collection<DeliveryPart> parts,
      ToLongFunction<DeliveryPart> figure,
      UnaryOperator<String> classOf) {
    return parts.stream()
        .filter(part -> figure.applyAsLong(part) > 0)
        .map(part -> classOf.apply(part.getName()))
        .collect(Collectors.toSet());
  }

  /** Names the place that has the worst of this figure, where there are several. */
  private static String at(Delivery delivery, ToLongFunction<Delivery> figure) {
    return at(delivery, worst(delivery, figure));
  }

  private static String at(Delivery all, Delivery place) {
    return all.getObserversCount() == 0 && !place.hasPlace() ? "" : " at " + PlaceRows.name(place);
  }

  /** The places at which this figure is above 0. */
  private static List<Delivery> mostFirst(Delivery all, ToLongFunction<Delivery> figure) {
    return PlaceRows.of(all).stream()
        .filter(place -> figure.applyAsLong(place) > 0)
        .sorted(Comparator.comparingLong(figure).reversed())
        .toList();
  }

  /**
   * Such as "archive got all 20,000, and siem got its 5,000 (*.err) and no others", of the places
   * that did. "All arrived" says too little once places have names or get only a part.
   */
  static Optional<String> wholePlaces(Delivery all) {
    List<Delivery> places = PlaceRows.of(all);
    List<String> rows =
        places.stream()
            .filter(place -> place.hasLost() && place.getLost() + place.getUnwanted() == 0)
            .filter(place -> place.getUnaccounted() == 0 && !PlaceRows.provesNothing(place))
            .map(DeliveryWording::got)
            .toList();
    if (rows.isEmpty()
        || places.stream().noneMatch(place -> place.hasPlace() || place.hasExpect())) {
      return Optional.empty();
    }
    return Optional.of(
        String.join(", ", rows.subList(0, rows.size() - 1))
            + (rows.size() > 1 ? ", and " : "")
            + rows.get(rows.size() - 1));
  }

  private static String got(Delivery place) {
    String count = count(place.getReceived());
    return PlaceRows.name(place)
        + (!place.hasExpect()
            ? " got all " + count
            : place.getReceived() == 0
                ? " got none, as expected"
                : " got its " + count + " (" + place.getExpect() + ") and no others");
  }

  private static Delivery worst(Delivery delivery, ToLongFunction<Delivery> figure) {
    return delivery.getObserversList().stream()
        .max(Comparator.comparingLong(figure))
        .orElse(delivery);
  }
}
