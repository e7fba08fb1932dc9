package io.loadctl.coordinator.delivery;

import static java.util.stream.Collectors.groupingBy;

import io.loadctl.coordinator.report.Reports;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.proto.v1.ArrivalCounts;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Priority;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import java.util.function.ToLongFunction;

/**
 * Splits a place's delivery by stream and by priority. What a stream received comes from the sets
 * of sequences. All else comes from the observers' counts, and is left out unless those add up to
 * the figure that they split.
 */
final class DeliveryParts {
  /** The counts that are split in the same way. */
  private enum Defect {
    DUPLICATES(ArrivalCounts::getDuplicates, DeliveryPart.Builder::setDuplicates),
    REORDERED(ArrivalCounts::getReordered, DeliveryPart.Builder::setReordered),
    CORRUPT(ArrivalCounts::getCorrupt, DeliveryPart.Builder::setCorrupt),
    FORBIDDEN(ArrivalCounts::getForbidden, DeliveryPart.Builder::setForbidden),
    UNMATCHED(ArrivalCounts::getUnmatched, DeliveryPart.Builder::setUnmatched),
    UNWANTED(ArrivalCounts::getUnwanted, DeliveryPart.Builder::setUnwanted);

    @SuppressWarnings("ImmutableEnumChecker") // Method references have no state.
    final ToLongFunction<ArrivalCounts> count;

    @SuppressWarnings("ImmutableEnumChecker")
    final ObjLongConsumer<DeliveryPart.Builder> setter;

    Defect(ToLongFunction<ArrivalCounts> count, ObjLongConsumer<DeliveryPart.Builder> setter) {
      this.count = count;
      this.setter = setter;
    }

    OptionalLong total(Delivery.Builder all) {
      return switch (this) {
        case DUPLICATES -> known(all.hasDuplicates(), all.getDuplicates());
        case REORDERED -> known(all.hasReordered(), all.getReordered());
        case CORRUPT -> known(all.hasCorrupt(), all.getCorrupt());
        case FORBIDDEN -> known(all.hasForbidden(), all.getForbidden());
        case UNMATCHED -> known(all.hasUnmatched(), all.getUnmatched());
        case UNWANTED -> known(all.hasUnwanted(), all.getUnwanted());
      };
    }
  }

  private final Delivery.Builder delivery;
  private final RunReportOrBuilder report;
  private final Expectation expectation;
  private final boolean last;

  /** By stream, and within it by the priority's name. */
  private final Map<Integer, Map<String, List<ArrivalCounts>>> classes;

  /** What the classes of all streams hold of each defect. */
  private final Map<Defect, Long> classified = new EnumMap<>(Defect.class);

  private DeliveryParts(
      Delivery.Builder delivery, ObservedPlace place, RunReportOrBuilder report, boolean last) {
    this.delivery = delivery;
    this.report = report;
    this.expectation = place.named.expectation();
    this.last = last;
    List<ArrivalCounts> all =
        place.observers().stream()
            .flatMap(each -> each.totals.getClassesList().stream())
            .filter(ArrivalCounts::hasStream)
            .toList();
    this.classes =
        all.stream()
            .collect(groupingBy(ArrivalCounts::getStream, groupingBy(DeliveryParts::priorityOf)));
    for (Defect defect : Defect.values()) {
      classified.put(defect, sum(defect.count, all));
    }
  }

  /** For a delivery that has its totals. Only the {@code last} has what is missing. */
  static void add(
      Delivery.Builder delivery,
      ObservedPlace place,
      List<Holder> holders,
      RunReportOrBuilder report,
      boolean last) {
    DeliveryParts parts = new DeliveryParts(delivery, place, report, last);
    for (int stream = 0; stream < report.getStreamsCount(); stream++) {
      delivery.addStreams(parts.stream(stream, place.expected.ofStream(holders, stream)));
    }
    parts.sumPriorities();
  }

  private DeliveryPart.Builder stream(int index, ExpectedMessages.Counts counts) {
    long sent = counts.sent();
    long received = counts.received();
    DeliveryPart.Builder stream =
        part(
            report.getStreams(index).getName(), sent, counts.expected(), OptionalLong.of(received));
    Map<String, Long> priorities = report.getStreams(index).getPrioritiesMap();
    Map<String, List<ArrivalCounts>> byPriority = classes.getOrDefault(index, Map.of());
    Function<String, List<ArrivalCounts>> with = name -> byPriority.getOrDefault(name, List.of());
    List<ArrivalCounts> inStream = byPriority.values().stream().flatMap(List::stream).toList();
    List<ArrivalCounts> listed =
        priorities.keySet().stream().map(with).flatMap(List::stream).toList();
    // A message that failed and still arrived, or that two sinks saw, is in the counts as well.
    boolean addsUp = sum(ArrivalCounts::getDistinct, listed) == received;
    Map<String, DeliveryPart.Builder> parts = new TreeMap<>();
    List<String> wanted =
        priorities.keySet().stream().filter(name -> expectation.has(index, valueOf(name))).toList();
    if (priorities.values().stream().mapToLong(Long::longValue).sum() == sent) {
      priorities.forEach(
          (name, count) -> {
            long seen = sum(ArrivalCounts::getDistinct, with.apply(name));
            if (!wanted.contains(name)) {
              parts.put(name, part(name, count, 0, OptionalLong.of(0)));
              return;
            }
            OptionalLong own =
                wanted.size() == 1 || received == 0
                    ? OptionalLong.of(received)
                    : received == counts.expected()
                        ? OptionalLong.of(count)
                        : known(addsUp && seen <= count, seen);
            parts.put(name, part(name, count, count, own));
          });
    }
    for (Defect defect : Defect.values()) {
      OptionalLong inAll = defect.total(delivery);
      OptionalLong own =
          split(
              defect,
              inAll,
              report.getStreamsCount(),
              classified.getOrDefault(defect, 0L),
              inStream);
      own.ifPresent(count -> defect.setter.accept(stream, count));
      long inListed = sum(defect.count, listed);
      parts.forEach(
          (name, part) ->
              split(defect, own, priorities.size(), inListed, with.apply(name))
                  .ifPresent(count -> defect.setter.accept(part, count)));
    }
    parts.forEach((name, part) -> stream.putPriorities(name, part.build()));
    return stream;
  }

  /** One of several parts of a total, if the counts of the whole account for all of that total. */
  private static OptionalLong split(
      Defect defect, OptionalLong total, int parts, long whole, List<ArrivalCounts> part) {
    return total.isEmpty() || total.getAsLong() == 0 || parts == 1
        ? total
        : known(whole == total.getAsLong(), sum(defect.count, part));
  }

  private DeliveryPart.Builder part(String name, long sent, long expected, OptionalLong received) {
    DeliveryPart.Builder part = DeliveryPart.newBuilder().setName(name).setSent(sent);
    if (delivery.hasExpect()) {
      part.setExpected(expected);
    }
    if (received.isPresent()) {
      long missing = expected - received.getAsLong();
      part.setReceived(received.getAsLong());
      if (last && (missing == 0 || delivery.hasLost())) {
        part.setLost(missing);
      } else if (last) {
        part.setUnconfirmed(missing);
      }
    }
    return part;
  }

  /** Adds the streams' priorities up, where every stream's are known. */
  private void sumPriorities() {
    Map<String, DeliveryPart> sums = new TreeMap<>();
    boolean listed = true;
    for (DeliveryPart stream : delivery.getStreamsList()) {
      listed &= stream.getSent() == 0 || stream.getPrioritiesCount() > 0;
      stream
          .getPrioritiesMap()
          .forEach((name, part) -> sums.merge(name, part, DeliveryParts::plus));
    }
    sums.remove(Reports.NO_PRIORITY);
    if (listed) {
      delivery.putAllPriorities(sums);
    }
    if (last
        && report.getPrioritiesCount() > 1
        && delivery.getLost() + delivery.getUnconfirmed() > 0
        && !(listed && sums.values().stream().allMatch(DeliveryPart::hasReceived))) {
      delivery.addNotes("the priorities of the missing messages are not known: " + whyNot());
    }
  }

  private String whyNot() {
    return delivery.getUnexpected() > 0
        ? "messages that count as failed or unknown arrived too"
        : "a request was partly refused, or a message reached several sinks";
  }

  /** Adds the figures that both have. */
  private static DeliveryPart plus(DeliveryPart one, DeliveryPart other) {
    DeliveryPart.Builder sum = DeliveryPart.newBuilder().setName(one.getName());
    one.getAllFields()
        .forEach(
            (field, value) -> {
              if (value instanceof Long count && other.hasField(field)) {
                sum.setField(field, count + (Long) other.getField(field));
              }
            });
    if (sum.hasReceived() && (one.hasUnconfirmed() || other.hasUnconfirmed())) {
      sum.setUnconfirmed(one.getUnconfirmed() + other.getUnconfirmed());
    }
    return sum.build();
  }

  private static long sum(ToLongFunction<ArrivalCounts> figure, List<ArrivalCounts> classes) {
    return classes.stream().mapToLong(figure).sum();
  }

  private static String priorityOf(ArrivalCounts counts) {
    return counts.hasPriority() && Integer.toUnsignedLong(counts.getPriority()) < Priority.COUNT
        ? Priority.of(counts.getPriority()).toString()
        : Reports.NO_PRIORITY;
  }

  /** The PRI value of a priority's name in a report, or -1 for the texts that have none. */
  private static int valueOf(String name) {
    String[] parts = name.split("\\.", -1);
    return parts.length < 2
        ? -1
        : new Priority(Facility.parse(parts[0]), Level.parse(parts[1])).value();
  }

  private static OptionalLong known(boolean known, long count) {
    return known ? OptionalLong.of(count) : OptionalLong.empty();
  }
}
