package io.loadctl.coordinator.report;

import static io.loadctl.coordinator.report.Phrases.count;
import static io.loadctl.coordinator.report.Phrases.messages;
import static io.loadctl.coordinator.report.Phrases.seconds;
import static io.loadctl.coordinator.report.Phrases.were;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.Outage;
import io.loadctl.proto.v1.RunReport;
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
    Delivery losing = worst(delivery, Delivery::getLost);
    if (losing.getLost() > 0) {
      clauses.add(loss(losing, at(delivery, Delivery::getLost)));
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
        .ifPresent(worst -> clauses.add(outage(worst, delivery.getOutageCount())));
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

  private static String outage(Outage worst, long outages) {
    return OutageWording.silence(worst)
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
        + lostClass(delivery).map(text -> " (" + text + ")").orElse("");
  }

  /** Such as "all 1,000 were user.debug", if other messages were sent and none of those is lost. */
  private static Optional<String> lostClass(Delivery delivery) {
    long lost = delivery.getLost();
    Collection<DeliveryPart> priorities = delivery.getPrioritiesMap().values();
    String all = lost == 1 ? "it was " : "all " + count(lost) + " were ";
    return soleLoser(priorities, lost, name -> name)
        .or(() -> soleLoser(delivery.getStreamsList(), lost, name -> "in stream " + name))
        .or(() -> soleLoser(priorities, lost, name -> "of level " + name.split("\\.", -1)[1]))
        .or(() -> soleLoser(priorities, lost, name -> "of facility " + name.split("\\.", -1)[0]))
        .map(name -> all + name);
  }

  private static Optional<String> soleLoser(
      Collection<DeliveryPart> parts, long lost, UnaryOperator<String> classOf) {
    Set<String> losers = classes(parts, DeliveryPart::getLost, classOf);
    return losers.size() == 1
            && classes(parts, DeliveryPart::getSent, classOf).size() > 1
            && parts.stream().mapToLong(DeliveryPart::getLost).sum() == lost
        ? losers.stream().findFirst()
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
    return delivery.getObserversCount() == 0 ? "" : " at " + worst(delivery, figure).getObserver();
  }

  private static Delivery worst(Delivery delivery, ToLongFunction<Delivery> figure) {
    return delivery.getObserversList().stream()
        .max(Comparator.comparingLong(figure))
        .orElse(delivery);
  }
}
