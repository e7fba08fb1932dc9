package io.loadctl.coordinator.series;

import com.google.protobuf.ByteString;
import io.grpc.BindableService;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.FeedOrders;
import io.loadctl.proto.v1.FeedRequest;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.FeedsGrpc;
import io.loadctl.proto.v1.RunSpec;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/** Where feeds meet their runs. Any thread may call it. */
public final class FeedService implements Observation.Source {
  private static final int MOST_EARLY_CLIENTS = 256;

  private final LongSupplier fleetNanos;
  private final Map<String, FedObservation> runs = new LinkedHashMap<>();

  /** When a client last asked for a run that this leader does not have, by the run's id. */
  private final Map<String, Long> earlyClients = new LinkedHashMap<>(16, 0.75f, true);

  public FeedService(LongSupplier fleetNanos) {
    this.fleetNanos = fleetNanos;
  }

  public BindableService service() {
    return new FeedsGrpc.FeedsImplBase() {
      @Override
      public void exchange(FeedRequest request, StreamObserver<FeedOrders> answer) {
        answer.onNext(FeedService.this.exchange(request));
        answer.onCompleted();
      }
    };
  }

  @Override
  public synchronized Observation open(
      String runId, RunSpec spec, ByteString saved, Runnable wake) {
    long now = fleetNanos.getAsLong();
    Long asked = earlyClients.remove(runId);
    boolean client = asked != null && now - asked <= FeedState.PATIENCE_NANOS;
    FedObservation run = new FedObservation(runId, spec, client, wake, this::forget);
    runs.put(runId, run);
    return run;
  }

  private synchronized void forget(FedObservation run) {
    runs.remove(run.runId(), run);
  }

  synchronized FeedOrders exchange(FeedRequest request) {
    long now = fleetNanos.getAsLong();
    for (FeedUpdate update : request.getUpdatesList()) {
      FedObservation run = runs.get(update.getRunId());
      if (run != null) {
        run.onUpdate(request, update, now);
      }
    }
    String own = request.getRunId();
    if (!own.isEmpty() && !runs.containsKey(own)) {
      earlyClients.put(own, now);
      if (earlyClients.size() > MOST_EARLY_CLIENTS) {
        earlyClients.remove(earlyClients.keySet().iterator().next());
      }
    }
    FeedOrders.Builder orders = FeedOrders.newBuilder();
    for (FedObservation run : runs.values()) {
      if (own.isEmpty() ? run.hasSomethingToWatch() : own.equals(run.runId())) {
        orders.addRuns(run.order(now));
      }
    }
    return orders.build();
  }
}
