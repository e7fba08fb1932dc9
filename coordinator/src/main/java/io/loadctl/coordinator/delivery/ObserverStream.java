package io.loadctl.coordinator.delivery;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.ObserveOrders;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.Pong;
import io.loadctl.proto.v1.Sightings;
import java.io.IOException;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One observer's stream. It never takes the registry's lock while it holds its own. */
final class ObserverStream implements StreamObserver<ObserverMessage> {
  private final ObserverRegistry observerRegistry;
  private final StreamObserver<ObserverOrders> orders;
  private final LongSupplier fleetNanos;
  private volatile ObserverHello hello = ObserverHello.getDefaultInstance();
  private volatile long lastContactNanos;
  private @Nullable ObserveOrders ordered;
  private boolean ended;

  ObserverStream(
      ObserverRegistry observerRegistry,
      StreamObserver<ObserverOrders> orders,
      LongSupplier fleetNanos) {
    this.observerRegistry = observerRegistry;
    this.orders = orders;
    this.fleetNanos = fleetNanos;
    if (orders instanceof ServerCallStreamObserver<ObserverOrders> call) {
      // With a handler, a write to a cancelled call does not throw.
      call.setOnCancelHandler(() -> observerRegistry.left(this));
    }
  }

  ObserverHello hello() {
    return hello;
  }

  long lastContactNanos() {
    return lastContactNanos;
  }

  @Override
  public void onNext(ObserverMessage message) {
    long now = fleetNanos.getAsLong();
    lastContactNanos = now;
    switch (message.getKindCase()) {
      case HELLO -> greet(message.getHello());
      case PING -> {
        Pong.Builder pong = Pong.newBuilder().setSentAtNanos(message.getPing().getSentAtNanos());
        send(ObserverOrders.newBuilder().setPong(pong.setFleetNanos(now)).build());
      }
      case SIGHTINGS -> merge(message.getSightings());
      case FEED -> observerRegistry.onFeed(this, message.getFeed());
      case KIND_NOT_SET -> {}
    }
  }

  private void greet(ObserverHello greeting) {
    if (hello.getProtocolVersion() == 0) {
      hello = greeting;
      observerRegistry.joined(this);
    }
  }

  private void merge(Sightings sightings) {
    try {
      observerRegistry.onSightings(this, sightings);
    } catch (IOException | RuntimeException e) {
      end(Status.INVALID_ARGUMENT.withDescription("cannot read the sightings: " + e.getMessage()));
      observerRegistry.left(this);
    }
  }

  @Override
  public void onError(Throwable cause) {
    observerRegistry.left(this);
  }

  @Override
  public void onCompleted() {
    observerRegistry.left(this);
    end(Status.OK);
  }

  synchronized void order(ObserveOrders orders) {
    if (ordered == null || !orders.equals(ordered)) {
      ordered = orders;
      send(ObserverOrders.newBuilder().setObserveOrders(orders).build());
    }
  }

  synchronized void end(Status status) {
    if (!ended) {
      ended = true;
      if (status.isOk()) {
        orders.onCompleted();
      } else {
        orders.onError(status.asException());
      }
    }
  }

  private synchronized void send(ObserverOrders message) {
    if (!ended) {
      orders.onNext(message);
    }
  }
}
