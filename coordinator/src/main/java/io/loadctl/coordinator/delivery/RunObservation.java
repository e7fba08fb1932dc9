package io.loadctl.coordinator.delivery;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SavedObservation;
import io.loadctl.proto.v1.SavedWitness;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.spec.Features;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The observers' part in one run, from the first marker to the last look. */
final class RunObservation implements Observation {
  private static final Duration DEFAULT_DRAIN = Duration.ofSeconds(45);

  private final Observatory observatory;
  private final String runId;
  private final Runnable wake;
  private final Duration drainTime;
  private final boolean needsMarker;
  private final List<ObservedPlace> observedPlaces;
  private final Lookout.Builder lookout = Lookout.newBuilder();
  private final MarkerRequests markers = new MarkerRequests();
  private final DeliveryReport delivery;

  private @Nullable FirstMarkerGate gate;
  private boolean waiting = true;

  RunObservation(
      Observatory observatory,
      String runId,
      RunSpec spec,
      ByteString saved,
      Runnable wake,
      long nowNanos) {
    this.observatory = observatory;
    this.runId = runId;
    this.wake = wake;
    this.drainTime = spec.hasDrainS() ? Durations.ofSeconds(spec.getDrainS()) : DEFAULT_DRAIN;
    this.needsMarker = !spec.getNoMarkerCheck();
    Set<String> needed = Features.neededBySinks(spec);
    this.observedPlaces =
        spec.getVerifyList().stream()
            .distinct()
            .map(e -> new ObservedPlace(runId, e, needed))
            .toList();
    this.delivery = new DeliveryReport(observedPlaces, drainTime);
    lookout
        .setRunId(runId)
        .setSearch(spec.getSearch())
        .addAllForbid(spec.getForbidList())
        .addAllRequire(spec.getRequireList())
        .addAllFaults(spec.getSinkFaultsList());
    for (StreamSpec stream : spec.getStreamsList()) {
      WireSpec wire = stream.getWire();
      lookout.addStreamSenders(wire.getTargetsCount() * Math.max(1, wire.getConnections()));
    }
    try {
      for (SavedWitness witness : SavedObservation.parseFrom(saved).getWitnessesList()) {
        observedPlace(witness.getPlace())
            .ifPresent(observedPlace -> observedPlace.expect(witness.getHello(), nowNanos));
      }
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("the saved observation of " + runId + " is damaged", e);
    }
  }

  private Optional<ObservedPlace> observedPlace(String entry) {
    return observedPlaces.stream()
        .filter(observedPlace -> observedPlace.entry.equals(entry))
        .findFirst();
  }

  void addObservers(List<ObserverStream> streams, long nowNanos) {
    observedPlaces.forEach(observedPlace -> observedPlace.addObservers(streams, nowNanos));
  }

  List<Lookout> lookouts(ObserverHello hello) {
    return observedPlaces.stream()
        .filter(observedPlace -> observedPlace.isWatchedBy(hello))
        .map(observedPlace -> lookout.setPlace(observedPlace.entry).build())
        .toList();
  }

  void onSightings(ObserverHello hello, Sightings sightings) throws IOException {
    Optional<ObservedPlace> observedPlace = observedPlace(sightings.getPlace());
    if (observedPlace.isPresent()) {
      observedPlace.get().onSightings(hello, sightings);
    }
    if (waiting) {
      wake.run();
    }
  }

  @Override
  public Step step(Progress run) {
    synchronized (observatory) {
      waiting = run.stage() != Stage.RUNNING;
      run.startNanos().ifPresent(lookout::setStartNanos);
      observatory.dispatch();
      List<String> events = new ArrayList<>();
      noteChanges(run, events);
      Step step =
          switch (run.stage()) {
            case CONNECTING, READY -> prepare(run, events);
            case RUNNING -> follow(run, events);
            case DRAINING -> new Step(run.startNanos().isEmpty() || drain(run), "", events);
          };
      observatory.dispatch();
      return step;
    }
  }

  private void noteChanges(Progress run, List<String> events) {
    delivery.noteEnds(run);
    for (ObservedPlace observedPlace : observedPlaces) {
      for (ObserverState observer : observedPlace.observers()) {
        boolean gone = observer.isGone(run.nowNanos());
        if (gone != observer.missed) {
          observer.missed = gone;
          events.add(
              observer.name()
                  + (gone ? " no longer observes " : " again observes ")
                  + observedPlace.entry);
        }
      }
    }
  }

  private Step prepare(Progress run, List<String> events) {
    Optional<String> failure =
        observedPlaces.stream()
            .flatMap(observedPlace -> observedPlace.failure().stream())
            .findFirst();
    if (failure.isPresent() || run.stage() == Stage.CONNECTING) {
      return new Step(false, failure.orElse(""), events);
    }
    FirstMarkerGate waitingGate =
        gate == null ? new FirstMarkerGate(run.nowNanos(), drainTime, needsMarker) : gate;
    gate = waitingGate;
    List<ObservedPlace> shut =
        observedPlaces.stream()
            .filter(observedPlace -> !waitingGate.isOpen(observedPlace, run.nowNanos()))
            .toList();
    for (ObservedPlace observedPlace : shut) {
      failure = waitingGate.failure(observedPlace, run, events);
      if (failure.isPresent()) {
        return new Step(false, failure.get(), events);
      }
    }
    if (needsMarker && !shut.isEmpty()) {
      markers.retry(run.senders(), run.nowNanos());
    }
    return new Step(shut.isEmpty(), "", events);
  }

  private Step follow(Progress run, List<String> events) {
    long now = run.nowNanos();
    if (observedPlaces.stream().anyMatch(place -> !place.traits.hasArrivalTimes())) {
      markers.sample(run.senders(), now, run.startNanos().orElse(now));
    }
    delivery.noteLedgers(run);
    Optional<String> failure =
        observedPlaces.stream()
            .filter(ObservedPlace::isBlind)
            .flatMap(observedPlace -> observedPlace.failure().stream())
            .findFirst();
    return new Step(false, failure.orElse(""), events);
  }

  private boolean drain(Progress run) {
    if (!lookout.getClosing()) {
      lookout.setSent(SenderLedgers.count(run.senders()));
      lookout.setClosing(delivery.isDrained(run, lookout.getSent()));
    }
    return lookout.getClosing()
        && observedPlaces.stream()
            .allMatch(observedPlace -> observedPlace.isClosed(run.nowNanos()));
  }

  @Override
  public int markers(int holder) {
    synchronized (observatory) {
      return markers.wanted(holder);
    }
  }

  @Override
  public void describe(RunReport.Builder report, Progress run, boolean last) {
    synchronized (observatory) {
      delivery.describe(report, run, last);
    }
  }

  @Override
  public ByteString save() {
    synchronized (observatory) {
      SavedObservation.Builder saved = SavedObservation.newBuilder();
      for (ObservedPlace observedPlace : observedPlaces) {
        for (ObserverState observer : observedPlace.observers()) {
          saved.addWitnessesBuilder().setPlace(observedPlace.entry).setHello(observer.hello);
        }
      }
      return saved.build().toByteString();
    }
  }

  @Override
  public void close(boolean over) {
    observatory.closed(runId, this);
  }
}
