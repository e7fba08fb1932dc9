package io.loadctl.cli;

import static org.awaitility.Awaitility.await;

import io.grpc.Channel;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.ListAgentsRequest;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One coordinator on loopback, and commands that find it through their environment. */
public final class LoneCoordinator implements AutoCloseable {
  private final String address = "127.0.0.1:" + Ports.free();
  private final List<Child> children = new ArrayList<>();
  private final Loadctl loadctl;
  private final Map<String, String> environment;

  public LoneCoordinator(Loadctl loadctl, Map<String, String> environment) {
    this.loadctl = loadctl;
    this.environment = environment;
  }

  public String address() {
    return address;
  }

  /** Starts it, with flags that hold no spaces, and does not wait for it to listen. */
  public Child serve(String flags) {
    return start("coordinator --listen " + address + " " + flags);
  }

  /** Starts a command whose arguments hold no spaces. It ends when this is closed. */
  public Child start(String line) {
    children.add(Child.start(command(line)));
    return children.get(children.size() - 1);
  }

  /** Runs the words of the line, and then further arguments that may hold spaces. */
  public Child.Result run(String line, String... more) {
    return Child.run(command(line, more));
  }

  public ProcessBuilder command(String line, String... more) {
    ProcessBuilder command = loadctl.command(line.strip().split(" +"));
    command.command().addAll(List.of(more));
    command.environment().putAll(environment);
    command.environment().put("LOADCTL_COORDINATOR", address);
    return command;
  }

  public static void awaitAgent(Channel coordinator) {
    await()
        .atMost(Child.PATIENCE)
        .ignoreExceptions()
        .until(
            () ->
                ControlGrpc.newBlockingStub(coordinator)
                        .listAgents(ListAgentsRequest.getDefaultInstance())
                        .getAgentsCount()
                    > 0);
  }

  @Override
  public void close() {
    children.forEach(Child::close);
  }
}
