package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Network.Host;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Coordinators and agents as real processes, on loopback or each in a network namespace.
 *
 * <pre>{@code
 * try (Fleet fleet = Fleet.inNamespaces(home).coordinators(3, "--lease 5s").agents(2).ready()) {
 *   Child run = fleet.start("start --agents 2 --json --target " + fleet.receiver().url());
 *   fleet.cutOff(fleet.leader());
 * }
 * }</pre>
 *
 * Flags and command lines are split at spaces.
 */
public final class Fleet implements AutoCloseable {
  private final Path home;
  private final @Nullable Network network;
  private final List<Node> coordinators = new ArrayList<>();
  private final List<Node> agents = new ArrayList<>();
  private final List<Runnable> closers = new ArrayList<>();
  private final Map<String, String> environment = new HashMap<>();

  private Host loopback = Host.LOOPBACK;

  private Fleet(Path home, @Nullable Network network) {
    this.home = home;
    this.network = network;
  }

  public static Fleet onLoopback(Path home) {
    return new Fleet(home, null);
  }

  /** Its coordinators listen on {@code [::1]}. */
  public static Fleet onIpv6Loopback(Path home) {
    Fleet fleet = new Fleet(home, null);
    fleet.loopback = new Host("[::1]", List.of());
    return fleet;
  }

  /** It can be partitioned, but only its own commands and receivers can reach it. Needs root. */
  public static Fleet inNamespaces(Path home) {
    return new Fleet(home, new Network());
  }

  /** Gives these tokens to all that is started from now on. */
  public Fleet tokens(String operator, String agent) {
    return environment(Map.of("LOADCTL_TOKEN", operator, "LOADCTL_AGENT_TOKEN", agent));
  }

  /** Gives these variables to all that is started from now on. */
  public Fleet environment(Map<String, String> variables) {
    environment.putAll(variables);
    return this;
  }

  /** Starts one coordinator, or a cluster. */
  public Fleet coordinators(int count, String flags) {
    List<Host> hosts = Stream.generate(this::newHost).limit(count).toList();
    List<String> peers = hosts.stream().map(host -> host.address() + ":" + Ports.free()).toList();
    for (int i = 0; i < count; i++) {
      String name = "coordinator-" + (i + 1);
      String host = hosts.get(i).address();
      int port = Ports.free();
      int http = Ports.free();
      String line =
          "coordinator --listen %s:%d --http %s:%d --data-dir %s %s"
              .formatted(host, port, host, http, name, flags);
      if (count > 1) {
        line += " --cluster-listen " + peers.get(i) + " --peers " + String.join(",", peers);
      }
      if (network != null && !environment.containsKey("LOADCTL_CREDENTIALS")) {
        line += " --insecure";
        environment.put("LOADCTL_INSECURE", "true");
      }
      coordinators.add(new Node(name, hosts.get(i), port, http, withEnvironment(words(line))));
    }
    return this;
  }

  /** Starts more agents, named agent-1, agent-2 and so on. */
  public Fleet agents(int count) {
    IntStream.range(0, count).forEach(unused -> agent(""));
    return this;
  }

  /** Starts one more agent, which knows every coordinator. */
  public Node agent(String flags) {
    return agent("agent-" + (agents.size() + 1), flags);
  }

  /** The same with a name of the test's choice, which may hold spaces. */
  public Node agent(String name, String flags) {
    ProcessBuilder command =
        withEnvironment(words("agent --coordinator " + addresses() + " " + flags));
    command.command().addAll(List.of("--name", name));
    command.environment().remove("LOADCTL_TOKEN");
    agents.add(new Node(name, newHost(), 0, 0, command));
    return agents.get(agents.size() - 1);
  }

  /** Waits until a coordinator leads and lists every living agent. A failure closes the fleet. */
  public Fleet ready() {
    List<String> living = agents.stream().filter(Node::isAlive).map(Node::name).toList();
    try {
      until(this::anyCoordinatorListens);
      until(
          () -> living.stream().allMatch(name -> logs().contains("agent " + name + " connected")));
      leader();
      until(() -> listedAgents().containsAll(living));
      return this;
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  private boolean anyCoordinatorListens() {
    if (coordinators.stream().noneMatch(Node::isAlive)) {
      throw new AssertionError("every coordinator has ended:\n" + logs());
    }
    return coordinators.stream().anyMatch(c -> (c.log() + c.output()).contains("listening on"));
  }

  private Set<String> listedAgents() {
    Child.Result result = run("agents --json");
    return new HashSet<>(
        result.exit() == 0 ? Loadctl.json(result).findValuesAsText("name") : List.of());
  }

  public List<Node> coordinators() {
    return List.copyOf(coordinators);
  }

  public List<Node> agents() {
    return List.copyOf(agents);
  }

  /** Every coordinator, as {@code --coordinator} takes them. */
  public String addresses() {
    return coordinators.stream().map(Node::address).collect(Collectors.joining(","));
  }

  /** Waits until a coordinator leads. Of two that both think so, it is the later one. */
  public Node leader() {
    if (coordinators.size() == 1) {
      coordinators.get(0).process().awaitOutput("listening on");
      return coordinators.get(0);
    }
    until(() -> leading().isPresent());
    return leading().orElseGet(this::leader);
  }

  /** Waits until another than this one leads. */
  public Node leaderAfter(Node former) {
    until(() -> !leader().equals(former));
    return leader();
  }

  private Optional<Node> leading() {
    return coordinators.stream().filter(c -> c.term() > 0).max(Comparator.comparing(Node::term));
  }

  /** Parts a node from every (other) coordinator. Agents, clients and receivers still reach it. */
  public void cutOff(Node node) {
    node.host.block(
        coordinators.stream().filter(c -> !c.equals(node)).map(c -> c.host.address()).toList());
  }

  /** Ends every partition. */
  public void heal() {
    nodes().forEach(node -> node.host.unblock());
  }

  /** An independent receiver that no partition affects. */
  public ReceiverProcess receiver() {
    ReceiverProcess receiver = new ReceiverProcess(hub());
    closers.add(receiver::close);
    return receiver;
  }

  /** Any command, with every coordinator in {@code LOADCTL_COORDINATOR}. */
  public ProcessBuilder command(String... args) {
    ProcessBuilder command = withEnvironment(args);
    command.environment().put("LOADCTL_COORDINATOR", addresses());
    return hub().place(command);
  }

  /**
   * Starts another program where clients run. In namespaces it sees the bridge {@code hub} there.
   */
  public Child beside(String... command) {
    Child child = Child.start(hub().place(new ProcessBuilder(command).directory(home.toFile())));
    closers.add(child::close);
    return child;
  }

  public Child start(String line) {
    Child child = Child.start(command(words(line)));
    closers.add(child::close);
    return child;
  }

  public Child.Result run(String line) {
    return Child.run(command(words(line)));
  }

  /** What a command prints with {@code --json}. */
  public JsonNode json(String line) {
    return Loadctl.json(run(line + " --json"));
  }

  /** Waits for a condition, and shows every log if it never comes. */
  public void until(Callable<Boolean> condition) {
    try {
      await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(100)).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("the fleet did not get there:\n" + logs(), e);
    }
  }

  /** All that the coordinators and agents have logged. */
  public String logs() {
    return nodes().map(n -> "--- " + n.name() + "\n" + n.log()).collect(Collectors.joining());
  }

  private Stream<Node> nodes() {
    return Stream.concat(coordinators.stream(), agents.stream());
  }

  private ProcessBuilder withEnvironment(String... args) {
    ProcessBuilder command = new Loadctl(home).command(args);
    command.environment().putAll(environment);
    return command;
  }

  /** Splits a command line whose arguments hold no spaces. */
  public static String[] words(String line) {
    return line.strip().split(" +");
  }

  private Host newHost() {
    return network == null ? loopback : network.addHost();
  }

  private Host hub() {
    return network == null ? Host.LOOPBACK : network.hub();
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
    nodes().forEach(Node::close);
    if (network != null) {
      network.close();
    }
  }
}
