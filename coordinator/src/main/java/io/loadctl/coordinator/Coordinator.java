package io.loadctl.coordinator;

import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.access.GuardedServer;
import io.loadctl.coordinator.access.Role;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.cluster.Threads;
import io.loadctl.coordinator.delivery.ObserverRegistry;
import io.loadctl.coordinator.guard.GuardCheck;
import io.loadctl.coordinator.guard.RunGuard;
import io.loadctl.coordinator.history.Retention;
import io.loadctl.coordinator.history.UnfinishedRuns;
import io.loadctl.coordinator.http.HttpApi;
import io.loadctl.coordinator.leader.LeaderContext;
import io.loadctl.coordinator.leader.LeaderThreads;
import io.loadctl.coordinator.leader.Leadership;
import io.loadctl.coordinator.replica.Checkpoints;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.rpc.ControlService;
import io.loadctl.coordinator.rpc.FleetService;
import io.loadctl.coordinator.rpc.LeaderOnly;
import io.loadctl.coordinator.rpc.PeersService;
import io.loadctl.coordinator.rpc.RoutedRuns;
import io.loadctl.coordinator.rpc.ScheduleService;
import io.loadctl.coordinator.rpc.SinksService;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.coordinator.schedule.Scheduler;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A running coordinator: a server on its own or in a cluster, or the one inside a command. */
public final class Coordinator implements AutoCloseable {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** After the start, which it must not slow down, and well before the end of most runs. */
  private static final long WARM_UP_MILLIS = 4000;

  private final Settings settings;
  private final Membership cluster;
  private final Replica replica;
  private final Leadership leadership;
  private final LeaderOnly leaderOnly = new LeaderOnly();
  private final ObserverRegistry observerRegistry;
  private final Runs runs;
  private final GuardCheck guard;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private @Nullable Scheduler scheduler;
  private int port;

  /**
   * How a coordinator is set up.
   *
   * @param maxRate messages a second over all runs; infinite for no limit
   * @param embedded it serves one command: no schedules, and no run outlives it
   */
  public record Settings(
      InetSocketAddress listen,
      Path dataDir,
      Access access,
      Retention retention,
      Duration lease,
      double maxRate,
      boolean embedded) {
    /**
     * On a free loopback port. The lease is long, as agents and coordinator can only die together.
     */
    public static Settings embedded(Path dataDir) {
      return embedded(dataDir, Access.local());
    }

    public static Settings embedded(Path dataDir, Access access) {
      return new Settings(
          new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
          dataDir,
          access,
          Retention.AS_STORED,
          Duration.ofSeconds(30),
          Double.POSITIVE_INFINITY,
          true);
    }
  }

  private Coordinator(Settings settings, Membership cluster, RunGuard guard) {
    this.settings = settings;
    this.cluster = cluster;
    this.replica = new Replica(settings.dataDir(), cluster);
    this.guard = new GuardCheck(guard, replica.files());
    this.observerRegistry = new ObserverRegistry(cluster::fleetNanos);
    LeaderContext context =
        new LeaderContext(
            cluster,
            replica,
            settings.embedded() ? Checkpoints.NONE : replica.checkpoints(),
            observerRegistry,
            settings.lease(),
            settings.maxRate(),
            settings.embedded(),
            LeaderThreads.REAL);
    this.leadership = new Leadership(context, leaderOnly::cutAll);
    this.runs = new RoutedRuns(leadership, cluster::leader, this.guard);
  }

  /** Starts a coordinator on its own, which can start runs when this returns. */
  public static Coordinator start(Settings settings) throws IOException {
    return start(settings, Cluster.alone(), RunGuard.NONE);
  }

  /** Starts a member of a cluster, which looks for the others in the background. */
  public static Coordinator start(Settings settings, Membership cluster, RunGuard guard)
      throws IOException {
    Coordinator coordinator = new Coordinator(settings, cluster, guard);
    try {
      coordinator.open();
      return coordinator;
    } catch (IOException | RuntimeException e) {
      coordinator.close();
      throw e;
    }
  }

  private void open() throws IOException {
    closers.push(replica::close);
    closers.push(cluster::close);
    closers.push(leadership::close);
    BindableService fleet = new FleetService(leadership, replica.files());
    GuardedServer builder =
        settings
            .access()
            .server(settings.listen())
            .serve(new ControlService(runs, replica, Access::caller), Role.OPERATOR)
            .serve(relayed(fleet), Role.AGENT)
            .serve(relayed(observerRegistry.service()), Role.OPERATOR, Role.AGENT);
    if (settings.embedded()) {
      replica.warmUp(WARM_UP_MILLIS);
    } else {
      serveFleet(builder);
    }
    Server server = builder.start();
    port = server.getPort();
    closers.push(server::shutdownNow);
    cluster.join(settings.embedded() ? List.of() : forPeers(fleet), leadership);
  }

  /** Adds what only a server has. */
  private void serveFleet(GuardedServer builder) throws IOException {
    replica.claim(settings.retention());
    Scheduler started = Scheduler.start(cluster, runs, replica.history(), replica.files());
    scheduler = started;
    closers.push(started::close);
    replica.keepUp(started::files);
    HealthStatusManager health = new HealthStatusManager();
    ScheduledExecutorService healthThread = Threads.single("health");
    closers.push(healthThread::shutdownNow);
    health.setStatus("", ServingStatus.NOT_SERVING);
    Threads.every(
        healthThread,
        100,
        () -> health.setStatus("", isReady() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING));
    builder
        .serve(new ScheduleService(started.catalog()), Role.OPERATOR)
        .serve(sinks(cluster::leader), Role.OPERATOR)
        .serve(health.getHealthService(), Role.OPERATOR, Role.AGENT)
        .serve(ProtoReflectionServiceV1.newInstance(), Role.OPERATOR, Role.AGENT);
  }

  /** What other members relay to this one. It is never relayed again, so nothing can circle. */
  private List<ServerServiceDefinition> forPeers(BindableService fleet) {
    Runs own = new RoutedRuns(leadership, Optional::empty, guard);
    return List.of(
        new PeersService(replica, own).bindService(),
        sinks(Optional::empty).bindService(),
        new ControlService(own, replica, UnaryOperator.identity()).bindService(),
        leaderOnly.wrap(fleet, this::leads, Optional::empty),
        leaderOnly.wrap(observerRegistry.service(), this::leads, Optional::empty));
  }

  private ServerServiceDefinition relayed(BindableService service) {
    return leaderOnly.wrap(service, this::leads, cluster::leader);
  }

  private SinksService sinks(Supplier<Optional<Channel>> otherLeader) {
    return new SinksService(observerRegistry::sinks, this::leads, otherLeader);
  }

  private boolean leads() {
    return leadership.current().isPresent();
  }

  /** For the embedded cluster, which has no successor to finish the runs that it leaves. */
  public UnfinishedRuns unfinishedRuns() {
    return new UnfinishedRuns(settings.dataDir(), replica.history());
  }

  /** The gRPC port. */
  public int port() {
    return port;
  }

  public Runs runs() {
    return runs;
  }

  /** Whether a run could be started through this coordinator. */
  public boolean isReady() {
    return cluster.hasMajority() && (leads() || cluster.leader().isPresent());
  }

  /** Waits on the leader until this many agents could be chosen, and says whether they came. */
  public boolean awaitAgents(int agents, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (leadership.require().availableAgents() < agents) {
      if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
        return false;
      }
      LockSupport.parkNanos(POLL_NANOS * (1 + agents / 50));
    }
    return true;
  }

  /** Serves the embedded cluster's dashboard, and returns the link that opens it. */
  public String serveHttp(InetSocketAddress address) throws IOException {
    HttpApi http = HttpApi.startPrivate(address, runs);
    closers.push(http::close);
    return http.url();
  }

  /** Serves a server's dashboard, API, metrics and health, and returns the bound address. */
  public InetSocketAddress serveHttp(InetSocketAddress address, List<String> hostNames)
      throws IOException {
    HttpApi http =
        HttpApi.start(
            address,
            settings.access(),
            hostNames,
            runs,
            scheduler == null ? null : scheduler.catalog(),
            this::isReady,
            settings.embedded()
                ? null
                : new InetSocketAddress(settings.listen().getAddress(), port),
            sinks(cluster::leader)::list);
    closers.push(http::close);
    return http.address();
  }

  /** From now on, a webhook's text links to the dashboard at this address. */
  public void linkWebhooksTo(String dashboardUrl) {
    if (scheduler != null) {
      scheduler.linkWebhooksTo(dashboardUrl);
    }
  }

  /** Runs that go on are left to the next leader. */
  @Override
  public synchronized void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
