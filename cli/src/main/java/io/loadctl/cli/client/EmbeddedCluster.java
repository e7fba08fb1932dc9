package io.loadctl.cli.client;

import io.grpc.ManagedChannel;
import io.loadctl.agent.Agent;
import io.loadctl.agent.holder.Environment;
import io.loadctl.agent.holder.SenderThreads;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.policy.EmbeddedPolicy;
import io.loadctl.coordinator.Coordinator;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.history.UnfinishedRuns;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** The real coordinator and real agents in this process, over real gRPC on loopback. */
public final class EmbeddedCluster implements AutoCloseable {
  private static final int MAX_AGENTS = 5000;
  private static final Duration JOIN_LIMIT = Duration.ofMinutes(1);

  private final EmbeddedPolicy policy = new EmbeddedPolicy();
  private final Coordinator coordinator;
  private final UnfinishedRuns unfinished;
  private final Dialer dialer;
  private final Dialer agentDialer;
  private final ManagedChannel agentChannel;
  private final List<Agent> agents = new ArrayList<>();
  private volatile FileSource files = FileSource.NONE;

  EmbeddedCluster(Path dataDir) throws IOException {
    // Loopback is open to every user of the machine, and these agents write as this one.
    String operatorToken = UUID.randomUUID().toString();
    String agentToken = UUID.randomUUID().toString();
    Access access = new Access(operatorToken, agentToken, null, false);
    coordinator =
        Coordinator.start(Coordinator.Settings.embedded(dataDir, access), Cluster.alone(), policy);
    unfinished = coordinator.unfinishedRuns();
    unfinished.recover();
    Dialer local = Dialer.to(HostPort.of(onLoopback(coordinator.port())).toString());
    dialer = local.withToken(operatorToken);
    agentDialer = local.withToken(agentToken);
    agentChannel = agentDialer.open(agentDialer.addresses().get(0), SenderThreads.SHARED.link());
  }

  public static String agentName(int index) {
    return "agent-" + (index + 1);
  }

  Dialer dialer() {
    return dialer;
  }

  /** Starts as many agents as the spec asks for. They read its files where the user has them. */
  public void provide(RunSpec spec, FileSource local) {
    checkSize(spec);
    files = local;
    AllowList allowed = policy.allowListFor(spec);
    while (agents.size() < spec.getAgents()) {
      Agent.Settings settings = agentSettings(agentName(agents.size()), allowed);
      agents.add(
          Agent.start(settings, Environment.PROCESS, address -> new ChannelShare(agentChannel)));
    }
    if (!coordinator.awaitAgents(agents.size(), JOIN_LIMIT)) {
      throw new Failure(
          "the embedded agents did not all join; raise the limit on open files (ulimit -n), or ask for fewer");
    }
  }

  /** Refuses a run that has more agents than one process can hold. */
  public static void checkSize(RunSpec spec) {
    if (spec.getAgents() > MAX_AGENTS) {
      throw new BadInputException(
          "--agents", "one process holds at most 5,000; use a fleet, with --coordinator");
    }
  }

  private Agent.Settings agentSettings(String name, AllowList allowed) {
    Agent.Settings usual = Agent.Settings.embedded(agentDialer, name, ref -> files.open(ref));
    return new Agent.Settings(
        agentDialer,
        name,
        usual.labels(),
        usual.weight(),
        usual.maxRate(),
        allowed,
        usual.files(),
        usual.cacheDirectory(),
        usual.cacheBytes());
  }

  /** Keeps the snapshot, so that the history gets the run even if this process is killed. */
  void keep(RunReport snapshot) {
    unfinished.follow(snapshot);
  }

  /** Serves the dashboard on loopback, and answers with its URL, which carries its token. */
  public String serveDashboard() {
    try {
      return coordinator.serveHttp(onLoopback(0));
    } catch (IOException e) {
      throw new Failure("cannot serve the dashboard: " + e.getMessage(), e);
    }
  }

  private static InetSocketAddress onLoopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  @Override
  public void close() {
    agents.forEach(Agent::close);
    agentChannel.shutdownNow();
    coordinator.close();
  }
}
