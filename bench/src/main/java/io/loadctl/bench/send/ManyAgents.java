package io.loadctl.bench.send;

import io.loadctl.agent.Agent;
import io.loadctl.proto.wire.Dialer;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** {@code ManyAgents COORDINATOR COUNT} hosts that many agents until it is ended. */
public final class ManyAgents {
  private ManyAgents() {}

  public static void main(String[] args) {
    Dialer dialer = Dialer.to(args[0]);
    int count = Integer.parseInt(args[1]);
    CompletableFuture.allOf(
            IntStream.range(0, count)
                .mapToObj(
                    i ->
                        Agent.start(Agent.Settings.embedded(dialer, i + "-of-" + count, null))
                            .ended())
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }
}
