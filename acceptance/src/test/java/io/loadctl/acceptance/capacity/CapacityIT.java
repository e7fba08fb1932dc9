package io.loadctl.acceptance.capacity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.acceptance.capacity.Throttle.Excess;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** The limit is the throttle's own setting, far below what any machine can send. */
@Slow
@Isolated
class CapacityIT {
  private static final int LIMIT = 1300;

  @Test
  void findsTheLimitOfATargetThatPushesBackAndOfOneThatDrops(@TempDir Path home)
      throws IOException {
    int[] sinks = {Ports.free(), Ports.free()};
    try (Throttle pushing = new Throttle(LIMIT, Excess.PUSHED_BACK, sinks[0]);
        Throttle dropping = new Throttle(LIMIT, Excess.DROPPED, sinks[1]);
        Child first = search(home, pushing, sinks[0]);
        Child second = search(home, dropping, sinks[1])) {
      assertFindsTheLimit(first.finish(Child.PATIENCE.multipliedBy(2)));
      assertFindsTheLimit(second.finish());
    }
  }

  private static Child search(Path home, Throttle target, int sink) {
    String line =
        "capacity --json --from 800 --to 5k --duration 3s --drain 1s --target %s --verify tcp://127.0.0.1:%d";
    return new Loadctl(home).start(line.formatted(target.url(), sink).split(" "));
  }

  private static void assertFindsTheLimit(Child.Result result) {
    JsonNode found = Loadctl.json(result);
    assertThat(found.get("capacity").asDouble())
        .as(result.err())
        .isCloseTo(LIMIT, withinPercentage(5));
    assertThat(found.get("limited_by").asText()).isEqualTo("target");
    assertThat(result.exit()).isZero();
  }
}
