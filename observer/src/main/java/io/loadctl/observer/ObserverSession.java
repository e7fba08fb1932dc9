package io.loadctl.observer;

import io.grpc.Channel;
import io.grpc.Status;
import io.loadctl.observer.series.OpenFeeds;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.ObserveOrders;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.ObserversGrpc;
import io.loadctl.proto.v1.Ping;
import io.loadctl.proto.v1.Pong;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.link.Link;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.HostPort;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An observer's side of the Observers service. It lives on the link's thread. */
final class ObserverSession implements Link.Peer<ObserverMessage, ObserverOrders> {
  private static final Logger LOG = LoggerFactory.getLogger(Observer.class);
  private static final Duration URGENT = Duration.ofMillis(20);
  private static final Duration ROUTINE = Duration.ofMillis(260);

  /** Another protocol version is not among them: an upgrade ends that, so a sink stays. */
  private static final Set<Status.Code> REFUSALS =
      Set.of(Status.Code.UNAUTHENTICATED, Status.Code.PERMISSION_DENIED, Status.Code.UNIMPLEMENTED);

  final CompletableFuture<Boolean> tried = new CompletableFuture<>();
  final CompletableFuture<Boolean> admitted = new CompletableFuture<>();
  final CompletableFuture<Boolean> left = new CompletableFuture<>();

  private final int coordinators;
  private final ObserverHello hello;
  private final PlaceReader reader;
  private final OpenFeeds feeds;
  private final FleetClock clock;
  private final ScheduledExecutorService thread;
  private final Link<ObserverMessage, ObserverOrders> link;
  private final Map<Key, ActiveObservation> observations = new HashMap<>();
  private final Set<Key> listed = new HashSet<>();
  private final Deque<Sightings> outbox = new ArrayDeque<>();
  private final Map<HostPort, String> complaints = new HashMap<>();
  private @Nullable ObserveOrders unread;
  private @Nullable Future<?> timer;
  private @Nullable IOException refusal;
  private Consumer<IOException> refusalListener = reason -> {};
  private long connectedNanos;
  private boolean leaving;

  private record Key(String runId, String place) {}

  ObserverSession(
      Dialer dialer,
      ObserverHello hello,
      PlaceReader reader,
      OpenFeeds feeds,
      FleetClock clock,
      ScheduledExecutorService thread) {
    this.coordinators = dialer.addresses().size();
    this.hello = hello;
    this.reader = reader;
    this.feeds = feeds;
    this.clock = clock;
    this.thread = thread;
    this.link = new Link<>(dialer, ObserversGrpc.getObserveMethod(), thread, clock, this);
  }

  void open() {
    link.open();
  }

  void onRefusal(Consumer<IOException> listener) {
    refusalListener = listener;
    if (refusal != null) {
      listener.accept(refusal);
    }
  }

  @Nullable Channel channel() {
    return link.channel();
  }

  @Override
  public ObserverMessage hello() {
    return ObserverMessage.newBuilder().setHello(hello).build();
  }

  @Override
  public ObserverMessage ping(Ping ping) {
    return ObserverMessage.newBuilder().setPing(ping).build();
  }

  @Override
  public @Nullable Pong pong(ObserverOrders message) {
    return message.hasPong() ? message.getPong() : null;
  }

  @Override
  public void connected(HostPort coordinator) {
    if (hello.getRunId().isEmpty()) {
      LOG.info("sink {} has joined {}", hello.getName(), coordinator);
    }
    complaints.clear();
    connectedNanos = System.nanoTime();
    feeds.connected(connectedNanos);
    work();
  }

  @Override
  public void received(ObserverOrders message) {
    if (message.hasObserveOrders()) {
      admitted.complete(true);
      tried.complete(true);
      unread = message.getObserveOrders();
      work();
    }
  }

  @Override
  public void lost(HostPort coordinator, Status.Code code, String reason) {
    unread = null;
    listed.clear();
    outbox.clear();
    if (leaving) {
      left.complete(true);
    } else if (!admitted.isDone() && REFUSALS.contains(code)) {
      close();
      refusal = new IOException(coordinator + " refused this observer: " + reason);
      refusalListener.accept(refusal);
    } else if (!reason.equals(complaints.put(coordinator, reason))) {
      LOG.info("no link to {}: {}; dialing again", coordinator, reason);
    }
    if (refusal != null || complaints.size() == coordinators) {
      tried.complete(false);
    }
  }

  private void work() {
    cancelTimer();
    if (!link.isConnected()) {
      return;
    }
    DaemonThreads.guarded(this::exchange, this::failAll).run();
    if (!observations.isEmpty() || !feeds.isEmpty()) {
      boolean urgent =
          feeds.isBusy()
              || !outbox.isEmpty()
              || observations.values().stream().anyMatch(ActiveObservation::isUrgent);
      Duration pause = urgent ? URGENT : ROUTINE;
      timer =
          thread.schedule(DaemonThreads.guarded(this::work), pause.toNanos(), TimeUnit.NANOSECONDS);
    }
  }

  /** Sightings may have been lost, so no run can trust this observer any longer. */
  private void failAll(Throwable cause) {
    outbox.clear();
    observations.values().forEach(observation -> observation.fail(cause));
  }

  private void exchange() {
    if (unread != null) {
      follow(unread);
      feeds.follow(unread.getFeedOrdersList(), System.nanoTime());
      unread = null;
    }
    if (System.nanoTime() - connectedNanos > OpenFeeds.TAKEOVER_NANOS) {
      Set.copyOf(observations.keySet()).stream()
          .filter(key -> !listed.contains(key))
          .forEach(this::drop);
    }
    sendFeeds();
    // Sightings are gathered only when they can go out, so a slow coordinator fills no queue.
    if (outbox.isEmpty()) {
      observations.forEach(
          (key, active) -> {
            if (listed.contains(key)) {
              active.reportChanges(
                  System.nanoTime(), clock.uncertaintyNanos(), leaving, outbox::add);
            }
          });
    }
    while (!outbox.isEmpty() && link.isReady()) {
      link.send(ObserverMessage.newBuilder().setSightings(outbox.remove()).build());
    }
  }

  private void sendFeeds() {
    if (link.isReady()) {
      for (FeedUpdate update : feeds.takeUpdates(System.nanoTime())) {
        link.send(ObserverMessage.newBuilder().setFeed(update).build());
      }
    }
  }

  private void follow(ObserveOrders orders) {
    Set<Key> ended = new HashSet<>(listed);
    for (ObserveOrder order : orders.getObserveOrdersList()) {
      Key key = new Key(order.getRunId(), order.getPlace());
      ActiveObservation active =
          observations.computeIfAbsent(key, absent -> new ActiveObservation(reader, order));
      active.applyObserveOrder(order);
      ended.remove(key);
      if (listed.add(key)) {
        active.reportAllAgain();
      }
    }
    ended.forEach(this::drop);
  }

  private void drop(Key key) {
    listed.remove(key);
    ActiveObservation active = observations.remove(key);
    if (active != null) {
      active.close();
    }
  }

  /**
   * A sink that is in some run sends its last sightings and samples; nothing confirms them, so it
   * takes its time.
   */
  void leave() {
    leaving = true;
    sendFeeds();
    if ((listed.isEmpty() && feeds.isEmpty()) || !hello.getRunId().isEmpty()) {
      left.complete(true);
    } else {
      work();
    }
  }

  void close() {
    cancelTimer();
    Set.copyOf(observations.keySet()).forEach(this::drop);
    link.close();
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
    }
  }
}
