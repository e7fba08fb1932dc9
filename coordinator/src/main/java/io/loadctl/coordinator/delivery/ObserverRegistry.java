package io.loadctl.coordinator.delivery;

import com.google.protobuf.ByteString;
import io.grpc.BindableService;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserveOrders;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.ObserversGrpc;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Sightings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Where observers meet the runs that they observe. Any thread may call it: its lock guards all of
 * this package's state.
 */
public final class ObserverRegistry implements Observation.Source {
  private final LongSupplier fleetNanos;
  private final List<ObserverStream> streams = new ArrayList<>();
  private final Map<String, RunObservation> runs = new LinkedHashMap<>();

  public ObserverRegistry(LongSupplier fleetNanos) {
    this.fleetNanos = fleetNanos;
  }

  public BindableService service() {
    return new ObserversGrpc.ObserversImplBase() {
      @Override
      public StreamObserver<ObserverMessage> observe(StreamObserver<ObserverOrders> orders) {
        return accept(orders);
      }
    };
  }

  StreamObserver<ObserverMessage> accept(StreamObserver<ObserverOrders> orders) {
    return new ObserverStream(this, orders, fleetNanos);
  }

  @Override
  public synchronized Observation open(
      String runId, RunSpec spec, ByteString saved, Runnable wake) {
    RunObservation run = new RunObservation(this, runId, spec, saved, wake, fleetNanos.getAsLong());
    runs.put(runId, run);
    dispatch();
    return run;
  }

  /** The sinks that have joined. */
  public synchronized List<ObserverHello> sinks() {
    return streams.stream().map(ObserverStream::hello).filter(h -> h.getRunId().isEmpty()).toList();
  }

  synchronized void closed(String runId, RunObservation run) {
    runs.remove(runId, run);
    dispatch();
  }

  synchronized void joined(ObserverStream stream) {
    for (ObserverStream old : List.copyOf(streams)) {
      if (old.hello().equals(stream.hello())) {
        old.end(Status.ABORTED.withDescription("the observer has dialled again"));
        streams.remove(old);
      }
    }
    streams.add(stream);
    dispatch();
  }

  synchronized void left(ObserverStream stream) {
    streams.remove(stream);
    dispatch();
  }

  synchronized void onSightings(ObserverStream stream, Sightings sightings) throws IOException {
    RunObservation run = runs.get(sightings.getRunId());
    if (run != null && streams.contains(stream)) {
      run.onSightings(stream.hello(), sightings);
    }
  }

  synchronized void onFeed(ObserverStream stream, FeedUpdate update) {
    RunObservation run = runs.get(update.getRunId());
    if (run != null && streams.contains(stream)) {
      run.onFeed(stream.hello(), update, fleetNanos.getAsLong());
    }
  }

  synchronized boolean hasFeedingClient(String runId) {
    return streams.stream()
        .anyMatch(s -> s.hello().getFeeds() && s.hello().getRunId().equals(runId));
  }

  /** Gives every observer its orders, if they have changed. */
  synchronized void dispatch() {
    long now = fleetNanos.getAsLong();
    runs.values().forEach(run -> run.addObservers(streams, now));
    for (ObserverStream stream : List.copyOf(streams)) {
      ObserveOrders.Builder orders = ObserveOrders.newBuilder();
      runs.values().forEach(run -> run.addOrders(stream.hello(), orders));
      stream.order(orders.build());
    }
  }
}
