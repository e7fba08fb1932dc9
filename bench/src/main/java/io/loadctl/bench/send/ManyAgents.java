package io.loadctl.bench.send;

import io.loadctl.agent.Agent;
import io.loadctl.runtime.wire.Dialer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** {@code ManyAgents COORDINATOR COUNT} hosts that many agents until it is ended. */
public final class ManyAgents {
  /** They share one thread, on which thousands that connect at once would all time out. */
  private static final int CONNECTING = 100;

  private ManyAgents() {}

  public static void main(String[] args) throws InterruptedException {
    Dialer dialer = Dialer.to(args[0]).withToken(System.getenv("LOADCTL_AGENT_TOKEN"));
    int count = Integer.parseInt(args[1]);
    List<Agent> agents = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      while (i >= CONNECTING && !agents.get(i - CONNECTING).isConnected()) {
        Thread.sleep(10);
      }
      agents.add(Agent.start(Agent.Settings.embedded(dialer, i + "-of-" + count, null)));
    }
    CompletableFuture.allOf(agents.stream().map(Agent::ended).toArray(CompletableFuture<?>[]::new))
        .join();
  }
}
