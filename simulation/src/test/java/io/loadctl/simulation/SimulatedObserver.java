package io.loadctl.simulation;

import io.grpc.stub.StreamObserver;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.ObserveOrders;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.ObserversGrpc;
import io.loadctl.proto.v1.Ping;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.delivery.Sequences;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A joined sink that tells the real observerRegistry of each leader all that the target passed on.
 */
final class SimulatedObserver implements StreamObserver<ObserverOrders> {
  final ObserverHello.Builder hello =
      ObserverHello.newBuilder()
          .setProtocolVersion(Versions.VERSION)
          .setName("sink")
          .setIncarnation("1");

  /** By holder, sender and priority. */
  private final Map<List<Integer>, Sequences> seen = new LinkedHashMap<>();

  /** By sender and priority. */
  private final Map<List<Integer>, Long> arrivals = new LinkedHashMap<>();

  private final SightingTotals.Builder totals = SightingTotals.newBuilder();
  private SimulatedCoordinator.Member joined;
  private StreamObserver<ObserverMessage> up;
  private ObserveOrders latest = ObserveOrders.getDefaultInstance();

  void join(World world, SimulatedCoordinator coordinator) {
    report(coordinator.member());
    world.every(World.SECOND / 2, () -> report(coordinator.member()));
  }

  void saw(int holder, int sender, long sequence, int priority) {
    seen.computeIfAbsent(List.of(holder, sender, priority), unused -> new Sequences())
        .add(sequence, sequence + 1);
    arrivals.merge(List.of(sender, priority), 1L, Long::sum);
  }

  void sawMarker() {
    totals.setMarkers(totals.getMarkers() + 1);
  }

  private void report(SimulatedCoordinator.Member leader) {
    if (leader != joined) {
      joined = leader;
      up = ((ObserversGrpc.ObserversImplBase) leader.observerRegistry.service()).observe(this);
      up.onNext(ObserverMessage.newBuilder().setHello(hello).build());
    }
    up.onNext(ObserverMessage.newBuilder().setPing(Ping.getDefaultInstance()).build());
    for (ObserveOrder order : latest.getObserveOrdersList()) {
      up.onNext(ObserverMessage.newBuilder().setSightings(sightings(order)).build());
    }
  }

  Sightings sightings(ObserveOrder order) {
    Sightings.Builder sightings =
        Sightings.newBuilder().setRunId(order.getRunId()).setPlace(order.getPlace());
    totals.clearArrivals().clearUnwanted().setClosed(order.getClosing());
    arrivals.forEach(
        (kind, count) -> {
          if (isWanted(order, kind.get(0), kind.get(1))) {
            totals.setArrivals(totals.getArrivals() + count);
          } else {
            totals.setUnwanted(totals.getUnwanted() + count);
          }
        });
    sightings.setTotals(totals);
    seen.forEach(
        (who, sequences) -> {
          if (isWanted(order, who.get(1), who.get(2))) {
            sightings
                .addSendersBuilder()
                .setHolder(who.get(0))
                .setSender(who.get(1))
                .setHighest(-1)
                .addAllPages(sequences.pages());
          }
        });
    return sightings.build();
  }

  private static boolean isWanted(ObserveOrder order, int sender, int priority) {
    int stream = 0;
    for (int rest = sender; rest >= order.getStreamSenders(stream); stream++) {
      rest -= order.getStreamSenders(stream);
    }
    return Expectation.parse(order.getExpect(), order.getStreamNamesList()).has(stream, priority);
  }

  @Override
  public void onNext(ObserverOrders orders) {
    latest = orders.hasObserveOrders() ? orders.getObserveOrders() : latest;
  }

  @Override
  public void onError(Throwable failure) {
    throw new AssertionError(failure);
  }

  @Override
  public void onCompleted() {}
}
