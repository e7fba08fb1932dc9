package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two sinks behind a load balancer. */
@Slow
class JoinedSinksIT {
  private final int[] ports = {Ports.free(), Ports.free()};
  private final AtomicInteger highest = new AtomicInteger();

  @Test
  void theirSetsAreMergedAndOneThatDiesIsNotTakenForLoss(@TempDir Path home) throws IOException {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready();
        Relay balancer = new Relay(this::balance)) {
      fleet.start("sink --name a --listen tcp://127.0.0.1:" + ports[0]).awaitOutput("joined");
      Child second =
          fleet.start("sink --name b --listen tcp://127.0.0.1:" + ports[1]).awaitOutput("joined");
      String start =
          "start --json --agents 1 --verify fleet --drain 2s --pattern %s --target %s --count "
              .formatted(Relay.PATTERN, balancer.url());

      JsonNode merged = json(fleet.run(start + 1000)).get("delivery");
      assertFigures(merged, "received=999 lost=1 duplicates=10 unconfirmed=absent");

      Child run = fleet.start(start + 4000);
      fleet.until(() -> highest.get() > 1000);
      second.close();
      Child.Result result = run.finish();
      JsonNode doubted = json(result).get("delivery");
      assertFigures(doubted, "lost=absent silence_s=absent");
      assertThat(doubted.get("unconfirmed").asLong()).isPositive();
      assertThat(doubted.get("notes").toString()).contains("b stopped reporting");
      assertThat(result.exit()).isEqualTo(3);
    }
  }

  private void balance(int n, String line, Relay relay) {
    highest.set(n);
    if (n != 501) {
      relay.forward(ports[n & 1], line);
    }
    if (n % 100 == 7) {
      relay.forward(ports[(n + 1) & 1], line);
    }
  }
}
