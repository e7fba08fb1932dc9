package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.PlaceTraits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One place of one run: who looks there, and what they have seen. */
final class ObservedPlace {
  /** Its entry of the spec's verify, without the name. */
  final String entry;

  final NamedPlace named;
  final ExpectedMessages expected;
  final PlaceTraits traits;
  final SeenSequences seen = new SeenSequences();
  final MalformedSightings malformed = new MalformedSightings();
  final DeliveryTimeline columns = new DeliveryTimeline();

  final PipelineLatency pipeline;

  /** Null where nothing is counted before the run's end. */
  @Nullable LiveCount live;

  private final String runId;
  private final Map<ObserverHello, ObserverState> observers = new LinkedHashMap<>();

  /** The one whose word counts, in a place where only one may look. */
  private @Nullable ObserverState chosen;

  ObservedPlace(String runId, NamedPlace named, RunSpec spec) {
    this.runId = runId;
    this.entry = named.where();
    this.named = named;
    this.expected = new ExpectedMessages(spec, named.expectation(), seen);
    this.traits = Place.parse(entry).traits();
    this.pipeline = new PipelineLatency(!traits.hasArrivalTimes());
  }

  /** Takes on the observers that are connected and may look here. */
  void addObservers(List<ObserverStream> streams, long nowNanos) {
    for (ObserverStream stream : streams) {
      ObserverHello hello = stream.hello();
      boolean live = nowNanos - stream.lastContactNanos() <= ObserverState.PATIENCE_NANOS;
      if (live && isWanted(hello, nowNanos)) {
        expect(hello, nowNanos);
      }
      ObserverState observer = observers.get(hello);
      if (observer != null) {
        observer.lastContactNanos = Math.max(observer.lastContactNanos, stream.lastContactNanos());
      }
    }
  }

  private boolean isWanted(ObserverHello hello, long nowNanos) {
    boolean client = hello.getRunId().equals(runId);
    boolean sink = hello.getRunId().isEmpty() && traits.isAmong(hello.getPlaceKindsList());
    return switch (traits.runsIn()) {
      case CLIENT -> client;
      case SINKS -> sink;
      case CLIENT_OR_SINKS ->
          (chosen == null || !chosen.isClient()) && (client || (sink && needsSink(nowNanos)));
    };
  }

  /** Only where stamps are read after the run can a new observer make up for one that is gone. */
  private boolean needsSink(long nowNanos) {
    return chosen == null || (!traits.countsLive() && chosen.isGone(nowNanos));
  }

  void expect(ObserverHello hello, long nowNanos) {
    ObserverState observer =
        observers.computeIfAbsent(hello, first -> new ObserverState(hello, nowNanos));
    if (traits.single() || observer.isClient()) {
      chosen = observer;
    }
  }

  /** Those whose word counts. */
  Collection<ObserverState> observers() {
    return chosen == null
        ? observers.values().stream().filter(each -> each.totals.getDeclined().isEmpty()).toList()
        : List.of(chosen);
  }

  /** Why some sinks do not look here. */
  List<String> declines() {
    return observers.values().stream()
        .filter(observer -> !observer.totals.getDeclined().isEmpty())
        .map(observer -> withName(observer, observer.totals.getDeclined()))
        .toList();
  }

  /** Whether it has observers, and each would see a message that came now. */
  boolean isLooking(long nowNanos) {
    List<ObserverState> present =
        observers().stream().filter(observer -> !observer.isGone(nowNanos)).toList();
    return !present.isEmpty()
        && present.stream()
            .map(observer -> observer.totals)
            .noneMatch(totals -> totals.getOpening() || totals.getSerializedSize() == 0);
  }

  /** Whether each of its observers has failed, so that the rest of the run would prove nothing. */
  boolean isBlind() {
    return observers().stream().noneMatch(observer -> observer.totals.getFailure().isEmpty());
  }

  boolean isObservedBy(ObserverHello hello) {
    return chosen == null ? observers.containsKey(hello) : chosen.hello.equals(hello);
  }

  void onSightings(ObserverHello hello, Sightings sightings) throws IOException {
    ObserverState observer = observers.get(hello);
    if (observer == null || !isObservedBy(hello)) {
      return;
    }
    for (SenderSightings sender : sightings.getSendersList()) {
      if (sender.getMalformed().isEmpty()) {
        seen.add(sender);
      } else {
        malformed.add(sender);
      }
    }
    sightings.getAgesList().forEach(pipeline::seen);
    sightings.getIntervalsList().forEach(observer::put);
    sightings.getArrivalsList().forEach(observer::putArrivals);
    if (sightings.hasTotals()) {
      observer.totals = sightings.getTotals();
      if (observer.totals.getOverflowed()) {
        seen.overflow();
      }
    }
  }

  long sum(ToLongFunction<SightingTotals> figure) {
    return observers().stream().mapToLong(observer -> figure.applyAsLong(observer.totals)).sum();
  }

  Histogram latency() {
    Histogram micros = new Histogram(3);
    observers().forEach(observer -> Latencies.add(micros, observer.totals.getLatencyMicros()));
    return micros;
  }

  Histogram observerDelay() {
    Histogram micros = new Histogram(2);
    observers().forEach(observer -> Latencies.add(micros, observer.totals.getOwnDelayMicros()));
    return micros;
  }

  Optional<String> failure() {
    return observers().stream()
        .filter(observer -> !observer.totals.getFailure().isEmpty())
        .map(observer -> withName(observer, observer.totals.getFailure()))
        .findFirst();
  }

  /** Whether there is no last word left to wait for. */
  boolean isClosed(long nowNanos) {
    return observers().stream().allMatch(each -> each.reportedToTheEnd() || each.isGone(nowNanos));
  }

  /** Why a message that was not seen may have arrived all the same. */
  List<String> doubts(boolean last) {
    List<String> doubts = new ArrayList<>();
    for (ObserverState observer : observers()) {
      if (wasAway(observer, last)) {
        String whatHappened =
            observer.totals.getLeaving() ? " was shut down" : " stopped reporting";
        doubts.add(
            observer.name() + whatHappened + " before the end, so it may have missed messages");
      }
      if (observer.totals.getDrops() > 0) {
        String drops = String.format(Locale.ROOT, "%,d datagrams", observer.totals.getDrops());
        doubts.add(
            withName(
                observer, drops + " were dropped at the sink's own socket, not by the pipeline"));
      }
      for (String doubt : List.of(observer.totals.getDoubt(), observer.totals.getFailure())) {
        if (!doubt.isEmpty()) {
          doubts.add(withName(observer, doubt));
        }
      }
    }
    if (seen.hasForgotten() && sum(SightingTotals::getArrivals) > seen.distinct()) {
      doubts.add("a message that came after its gap was forgotten counts as a duplicate");
    }
    return doubts;
  }

  /** Whether, at the end, some observer has not told of the whole run. */
  boolean wasLeftUnobserved() {
    return observers().stream().anyMatch(observer -> wasAway(observer, true));
  }

  private static boolean wasAway(ObserverState observer, boolean last) {
    return observer.missed || (last && !observer.reportedToTheEnd());
  }

  List<String> notes() {
    return observers().stream()
        .flatMap(
            observer ->
                observer.totals.getNotesList().stream().map(note -> withName(observer, note)))
        .toList();
  }

  private static String withName(ObserverState observer, String sentence) {
    return observer.isClient() ? sentence : observer.name() + ": " + sentence;
  }
}
