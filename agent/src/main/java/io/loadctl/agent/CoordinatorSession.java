package io.loadctl.agent;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.loadctl.agent.files.FileCache;
import io.loadctl.agent.holder.Environment;
import io.loadctl.agent.holder.HolderContext;
import io.loadctl.agent.holder.Holders;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.CoordinatorMessage;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.Hello;
import io.loadctl.proto.v1.Orders;
import io.loadctl.proto.v1.Ping;
import io.loadctl.proto.v1.Pong;
import io.loadctl.proto.v1.TargetAnswer;
import io.loadctl.proto.v1.TargetQuestion;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.link.Link;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.HostPort;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An agent's side of the Fleet service: hello, heartbeats and leaving. For the link's thread. */
final class CoordinatorSession implements Link.Peer<AgentMessage, CoordinatorMessage> {
  private static final Logger LOG = LoggerFactory.getLogger(Agent.class);
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
  private static final long NEVER = Long.MAX_VALUE;
  private static final long RETRY_NANOS = SECOND / 20;

  /** How long a leaving agent waits for its recalls, and then for its counters to be safe. */
  private static final long RECALL_NANOS = 5 * SECOND;

  private static final long FAREWELL_NANOS = 3 * SECOND;

  /** A restarted agent's name is taken until its former self's lease has ended. */
  private static final long NAME_TAKEN_NANOS = 30 * SECOND;

  private final Agent.Settings settings;
  private final ScheduledExecutorService thread;
  private final String incarnation;
  private final FleetClock clock;
  private final Link<AgentMessage, CoordinatorMessage> link;
  private final FileCache cache;
  private final Holders holders;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final Map<HostPort, String> complaints = new HashMap<>();
  private final long startedAt;
  private long leaseNanos = 10 * SECOND;
  private long heartbeatNanos = SECOND;
  private long renewedAt;
  private long beatAt = NEVER;
  private long leftAt = NEVER;
  private boolean admitted;
  private @Nullable Future<?> timer;

  CoordinatorSession(
      Agent.Settings settings,
      Environment environment,
      Function<HostPort, ManagedChannel> channels) {
    this.settings = settings;
    thread = environment.threads().link();
    incarnation = HexFormat.of().toHexDigits(environment.random().nextLong());
    clock = new FleetClock(environment.monotonicNanos(), environment.wallNanos());
    startedAt = clock.monotonicNanos();
    link =
        new Link<>(
            settings.dialer().addresses(),
            channels,
            environment.random(),
            FleetGrpc.getJoinMethod(),
            thread,
            clock,
            this);
    cache =
        new FileCache(settings.cacheDirectory(), settings.cacheBytes(), incarnation, link::channel);
    HolderContext context =
        new HolderContext(
            settings.name(),
            settings.allowed(),
            Objects.requireNonNullElse(settings.files(), cache),
            clock,
            environment);
    holders = new Holders(context, () -> scheduleHeartbeat(0));
  }

  void open() {
    link.open();
  }

  boolean isConnected() {
    return link.isConnected();
  }

  Holders holders() {
    return holders;
  }

  CompletableFuture<Boolean> ended() {
    return ended;
  }

  void leave() {
    leftAt = Math.min(leftAt, clock.monotonicNanos());
    holders.leave();
    scheduleHeartbeat(0);
  }

  void close() {
    release();
    ended.complete(true);
  }

  @Override
  public AgentMessage hello() {
    return AgentMessage.newBuilder()
        .setHello(
            Hello.newBuilder()
                .setProtocolVersion(Versions.VERSION)
                .setVersion(Versions.release())
                .setName(settings.name())
                .setIncarnation(incarnation)
                .putAllLabels(settings.labels())
                .setWeight(settings.weight())
                .setMaxRate(settings.maxRate())
                .setMaxRateSource(settings.maxRateSource()))
        .build();
  }

  @Override
  public AgentMessage ping(Ping ping) {
    return AgentMessage.newBuilder().setPing(ping).build();
  }

  @Override
  public @Nullable Pong pong(CoordinatorMessage message) {
    return message.hasPong() ? message.getPong() : null;
  }

  @Override
  public void connected(HostPort coordinator) {
    LOG.info("{} has joined {}", settings.name(), coordinator);
    complaints.clear();
    renewedAt = clock.monotonicNanos();
    scheduleHeartbeat(0);
  }

  @Override
  public void received(CoordinatorMessage message) {
    if (message.hasTargetQuestion()) {
      answer(message.getTargetQuestion());
    }
    // Orders that overtake the first pong would be read with an unmeasured clock.
    if (!message.hasOrders() || !link.isConnected()) {
      return;
    }
    Orders orders = message.getOrders();
    admitted = true;
    leaseNanos = orders.getLeaseNanos() > 0 ? orders.getLeaseNanos() : leaseNanos;
    heartbeatNanos = Math.max(SECOND, orders.getHeartbeatNanos());
    guarded(() -> renewedAt = holders.follow(orders) ? clock.monotonicNanos() : renewedAt).run();
    scheduleHeartbeat(leftAt != NEVER && holders.isEmpty() ? 0 : interval());
  }

  private void answer(TargetQuestion question) {
    TargetAnswer.Builder answer = TargetAnswer.newBuilder().setId(question.getId());
    holders.checkTargets(
        question.getSpec(),
        refusal -> {
          if (link.isReady()) {
            link.send(
                AgentMessage.newBuilder().setTargetAnswer(answer.setRefusal(refusal)).build());
          }
        });
  }

  @Override
  public void lost(HostPort coordinator, Status.Code code, String reason) {
    // Another protocol version is FAILED_PRECONDITION. An upgrade ends that, so the agent stays.
    boolean refused =
        switch (code) {
          case UNAUTHENTICATED, PERMISSION_DENIED, INVALID_ARGUMENT, UNIMPLEMENTED -> true;
          case ALREADY_EXISTS -> clock.monotonicNanos() - startedAt > NAME_TAKEN_NANOS;
          default -> false;
        };
    if (refused && !admitted) {
      release();
      ended.completeExceptionally(new IOException(coordinator + " refused this agent: " + reason));
    } else if (!reason.equals(complaints.put(coordinator, reason))) {
      LOG.info("no link to {}: {}; dialing again", coordinator, reason);
    }
  }

  /** With a run at stake, there must be time to try other coordinators within the lease. */
  @Override
  public Duration patience() {
    return Duration.ofNanos(
        holders.isEmpty() ? Math.max(5 * SECOND, leaseNanos / 2) : leaseNanos / 4);
  }

  /** Whatever the task throws fails the agent's runs, and the heartbeats go on. */
  Runnable guarded(Runnable task) {
    return DaemonThreads.guarded(
        task,
        thrown -> {
          scheduleHeartbeat(interval());
          holders.failAll(thrown);
        });
  }

  private long interval() {
    return holders.isEmpty() ? leaseNanos / 5 : Math.min(heartbeatNanos, leaseNanos / 5);
  }

  private void sendHeartbeat() {
    beatAt = NEVER;
    long now = clock.monotonicNanos();
    // A coordinator that has lost its majority still answers, but renews nothing.
    if (link.isConnected() && now - renewedAt > patience().toNanos() + interval()) {
      link.redial("it renews no lease");
    }
    if (now - RECALL_NANOS >= leftAt) {
      holders.expire();
    }
    boolean ready = link.isReady();
    if (ready) {
      link.send(AgentMessage.newBuilder().setHeartbeat(heartbeat(now)).build());
    }
    if (leftAt == NEVER) {
      scheduleHeartbeat(ready || !link.isConnected() ? interval() : RETRY_NANOS);
    } else if ((holders.isEmpty() && holders.running() == 0)
        || now - RECALL_NANOS - FAREWELL_NANOS >= leftAt) {
      close();
    } else {
      scheduleHeartbeat(2 * RETRY_NANOS);
    }
  }

  private Heartbeat heartbeat(long now) {
    return Heartbeat.newBuilder()
        .setSentAtNanos(now)
        .setLeaving(leftAt != NEVER)
        .addAllHolders(holders.reports())
        .setClockOffsetNanos(clock.offsetNanos())
        .setClockUncertaintyNanos(clock.uncertaintyNanos())
        .build();
  }

  /** Brings the next heartbeat forward, never back. */
  private void scheduleHeartbeat(long nanos) {
    long at = clock.monotonicNanos() + nanos;
    if (at < beatAt && !ended.isDone()) {
      cancelTimer();
      beatAt = at;
      timer = thread.schedule(guarded(this::sendHeartbeat), nanos, TimeUnit.NANOSECONDS);
    }
  }

  private void release() {
    if (!ended.isDone()) {
      holders.expire();
      cancelTimer();
      link.close();
      try {
        cache.close();
      } catch (IOException e) {
        LOG.warn("cannot remove the cached files: {}", e.toString());
      }
    }
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
    }
  }
}
