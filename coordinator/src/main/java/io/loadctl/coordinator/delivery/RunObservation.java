package io.loadctl.coordinator.delivery;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.coordinator.series.RunFeeds;
import io.loadctl.coordinator.series.RunQueries;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.ObserveOrders;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SavedLiveCount;
import io.loadctl.proto.v1.SavedObservation;
import io.loadctl.proto.v1.SavedObserver;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.stamp.SenderNumbers;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The observers' part in one run, from the first marker to the last look and the last sample. */
final class RunObservation implements Observation {

  private final ObserverRegistry observerRegistry;
  private final String runId;
  private final Runnable wake;
  private final Duration drainTime;
  private final boolean needsMarker;
  private final List<ObservedPlace> places;
  private final ObserveOrder.Builder order;
  private final MarkerRequests markers = new MarkerRequests();

  /** Once the senders have finished: how many messages each place is to get. */
  private final Map<ObservedPlace, Long> sent = new HashMap<>();

  private final DeliveryReport delivery;
  private final RunFeeds feeds;
  private final RunQueries queries;

  private @Nullable FirstMarkerGate gate;
  private boolean waiting = true;
  private boolean lateMarkers;

  RunObservation(
      ObserverRegistry observerRegistry,
      String runId,
      RunSpec spec,
      ByteString saved,
      Runnable wake,
      long nowNanos) {
    this.observerRegistry = observerRegistry;
    this.runId = runId;
    this.wake = wake;
    this.drainTime = Durations.ofSeconds(spec.getDrainS());
    this.needsMarker = !spec.getNoMarkerCheck();

    this.places =
        NamedPlaces.of(spec).stream().map(named -> new ObservedPlace(runId, named, spec)).toList();
    this.delivery = new DeliveryReport(places, drainTime, spec.getBuiltinSink());
    this.order = orderOf(runId, spec);
    this.queries = new RunQueries(spec);
    try {
      SavedObservation before = SavedObservation.parseFrom(saved);
      feeds =
          new RunFeeds(
              runId, spec, before.getClientFeeds() || observerRegistry.hasFeedingClient(runId));
      before
          .getPipelineMicrosMap()
          .forEach(
              (entry, micros) ->
                  placeNamed(entry).ifPresent(place -> place.pipeline.restore(micros)));
      countLive(LiveSettings.of(spec), before, nowNanos);
      for (SavedObserver observer : before.getObserversList()) {
        placeNamed(observer.getPlace())
            .ifPresent(place -> place.expect(observer.getHello(), nowNanos));
      }
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("the saved observation of " + runId + " is damaged", e);
    }
  }

  private void countLive(LiveSettings settings, SavedObservation before, long nowNanos) {
    if (settings.readsStores()) {
      order.setOverdueNanos(settings.overdueNanos());
    }
    for (ObservedPlace place : places) {
      if (place.traits.countsLive() || settings.readsStores()) {
        SavedLiveCount saved =
            before.getLiveOrDefault(place.entry, SavedLiveCount.getDefaultInstance());
        place.live = new LiveCount(place, settings, saved, nowNanos);
      }
    }
  }

  /** What the order for each place of a run begins with. */
  static ObserveOrder.Builder orderOf(String runId, RunSpec spec) {
    ObserveOrder.Builder order =
        ObserveOrder.newBuilder()
            .setRunId(runId)
            .setSearch(spec.getSearch())
            .addAllForbid(spec.getForbidList())
            .addAllRequire(spec.getRequireList())
            .addAllFaults(spec.getSinkFaultsList());
    for (StreamSpec stream : spec.getStreamsList()) {
      order.addStreamNames(stream.getName()).addStreamSenders(SenderNumbers.count(stream));
    }
    return order;
  }

  private Optional<ObservedPlace> placeNamed(String entry) {
    return places.stream().filter(place -> place.entry.equals(entry)).findFirst();
  }

  void addObservers(List<ObserverStream> streams, long nowNanos) {
    places.forEach(place -> place.addObservers(streams, nowNanos));
  }

  void addOrders(ObserverHello hello, ObserveOrders.Builder orders) {
    places.stream()
        .filter(place -> place.isObservedBy(hello))
        .forEach(place -> orders.addObserveOrders(queries.addTo(orderFor(place))));
    feeds.order(hello).ifPresent(orders::addFeedOrders);
  }

  private ObserveOrder orderFor(ObservedPlace place) {
    ObserveOrder.Builder own =
        order.clone().setPlace(place.entry).setExpect(place.named.expectation().selector());
    if (place.live != null) {
      own.addAllForgetBelow(place.live.forgetBelow());
    }
    return (sent.containsKey(place) ? own.setSent(sent.get(place)) : own).build();
  }

  void onFeed(ObserverHello hello, FeedUpdate update, long nowNanos) {
    if (feeds.onUpdate(hello, update, nowNanos)) {
      wake.run();
    }
  }

  void onSightings(ObserverHello hello, Sightings sightings) throws IOException {
    Optional<ObservedPlace> place = placeNamed(sightings.getPlace());
    if (place.isPresent()) {
      place.get().onSightings(hello, sightings);
      queries.onSightings(hello, sightings);
    }
    if (waiting) {
      wake.run();
    }
  }

  @Override
  public Step step(Progress run) {
    synchronized (observerRegistry) {
      Step seen = places.isEmpty() ? new Step(true, "", List.of()) : stepPlaces(run);
      Step fed = feeds.step(run, run.stage() == Stage.DRAINING && seen.proceed());
      observerRegistry.dispatch();
      String failure = seen.failure().isEmpty() ? fed.failure() : seen.failure();
      return new Step(seen.proceed() && fed.proceed(), failure, seen.events());
    }
  }

  private Step stepPlaces(Progress run) {
    waiting = run.stage() != Stage.RUNNING;
    run.startNanos().ifPresent(order::setStartNanos);
    observerRegistry.dispatch();
    List<String> events = new ArrayList<>();
    noteChanges(run, events);
    for (ObservedPlace place : places) {
      if (place.live != null && run.startNanos().isPresent() && !order.getClosing()) {
        place.live.step(run);
      }
    }
    return switch (run.stage()) {
      case CONNECTING, READY -> prepare(run, events);
      case RUNNING -> follow(run, events);
      case DRAINING -> new Step(run.startNanos().isEmpty() || drain(run), "", events);
    };
  }

  private void noteChanges(Progress run, List<String> events) {
    delivery.noteEnds(run);
    for (ObservedPlace place : places) {
      for (ObserverState observer : place.observers()) {
        boolean gone = observer.isGone(run.nowNanos());
        if (gone != observer.missed) {
          observer.missed = gone;
          events.add(
              observer.name()
                  + (gone ? " no longer observes " : " again observes ")
                  + place.named.name());
        }
      }
    }
  }

  private Step prepare(Progress run, List<String> events) {
    Optional<String> failure =
        places.stream().flatMap(place -> place.failure().stream()).findFirst();
    if (failure.isPresent() || run.stage() == Stage.CONNECTING) {
      return new Step(false, failure.orElse(""), events);
    }
    FirstMarkerGate waitingGate =
        gate == null ? new FirstMarkerGate(run.nowNanos(), drainTime, needsMarker) : gate;
    gate = waitingGate;
    List<ObservedPlace> unproven =
        places.stream().filter(place -> !waitingGate.isOpen(place, run.nowNanos())).toList();
    for (ObservedPlace place : unproven) {
      failure = waitingGate.failure(place, run, events);
      if (failure.isPresent()) {
        return new Step(false, failure.get(), events);
      }
    }
    if (needsMarker && !unproven.isEmpty()) {
      lateMarkers = waitingGate.wantsLateMarkers(unproven, run.nowNanos());
      markers.retry(run.holders(), run.nowNanos());
    }
    return new Step(unproven.isEmpty(), "", events);
  }

  private Step follow(Progress run, List<String> events) {
    long now = run.nowNanos();
    if (places.stream().anyMatch(place -> !place.traits.hasArrivalTimes())) {
      markers.sample(run.holders(), now, run.startNanos().orElse(now), order.hasOverdueNanos());
    }
    delivery.noteLedgers(run);
    Optional<String> failure =
        places.stream()
            .filter(ObservedPlace::isBlind)
            .flatMap(place -> place.failure().stream())
            .findFirst();
    return new Step(false, failure.orElse(""), events);
  }

  private boolean drain(Progress run) {
    if (!order.getClosing()) {
      places.forEach(place -> sent.put(place, place.expected.total(run.holders()).expected()));
      order.setClosing(delivery.isDrained(run));
    }
    return order.getClosing() && places.stream().allMatch(place -> place.isClosed(run.nowNanos()));
  }

  @Override
  public boolean hasStoppedLooking() {
    synchronized (observerRegistry) {
      return order.getClosing();
    }
  }

  @Override
  public int markers(int holder) {
    synchronized (observerRegistry) {
      return markers.wanted(holder);
    }
  }

  @Override
  public boolean wantsLateMarkers() {
    synchronized (observerRegistry) {
      return lateMarkers;
    }
  }

  @Override
  public void onWaits(int holder, List<TimedMessage> waits) {
    synchronized (observerRegistry) {
      places.forEach(place -> waits.forEach(wait -> place.pipeline.sent(holder, wait)));
    }
  }

  @Override
  public void describe(RunReport.Builder report, Progress run, boolean last) {
    synchronized (observerRegistry) {
      delivery.describe(report, run, last);
      feeds.describe(report, run, last);
      queries.describe(report, last);
    }
  }

  @Override
  public ByteString save() {
    synchronized (observerRegistry) {
      SavedObservation.Builder saved = SavedObservation.newBuilder();
      for (ObservedPlace place : places) {
        saved.putPipelineMicros(place.entry, place.pipeline.save());
        if (place.live != null) {
          saved.putLive(place.entry, place.live.save());
        }
        for (ObserverState observer : place.observers()) {
          saved.addObserversBuilder().setPlace(place.entry).setHello(observer.hello);
        }
      }
      return saved.setClientFeeds(feeds.expectsClient()).build().toByteString();
    }
  }

  @Override
  public void close() {
    observerRegistry.closed(runId, this);
  }
}
