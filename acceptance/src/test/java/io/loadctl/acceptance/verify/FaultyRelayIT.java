package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class FaultyRelayIT {
  private static final Duration DELAY = Duration.ofSeconds(4);

  private final int sink = Ports.free();
  private String heldBack = "";

  /** Of 4,000 lines in four seconds, it delays those from the second second on. */
  private void misbehave(int n, String line, Relay relay) {
    Duration delay = n >= 1000 ? DELAY : Duration.ZERO;
    if (n == 7 || (n >= 1500 && n < 1600) || n >= 3990) {
      return;
    }
    if (n % 400 == 20) {
      heldBack = line;
      return;
    }
    relay.forward(sink, n % 200 == 30 ? line.replace("n=", "N=") : line, delay);
    if (n % 400 == 21) {
      relay.forward(sink, heldBack, delay);
    } else if (n % 1000 == 40) {
      relay.forward(sink, line, delay);
      relay.forward(sink, line, delay);
    } else if (n % 1000 == 50) {
      relay.forward(sink, "<13>somebody else's message", delay);
    }
  }

  @Test
  void theReportHasExactlyWhatTheRelayDid(@TempDir Path home) throws IOException {
    Result run;
    try (Relay relay = new Relay(this::misbehave)) {
      run =
          new Loadctl(home)
              .line(
                  "start --json --count 4000 --rate 1000 --drain 4s --pattern %s --target %s --verify tcp://127.0.0.1:%d"
                      .formatted(Relay.PATTERN, relay.url(), sink));
    }
    JsonNode report = json(run);
    JsonNode delivery = report.get("delivery");

    assertThat(run.exit()).isEqualTo(3);
    assertFigures(
        delivery,
        "received=3889 lost=111 duplicates=8 reordered=10 corrupt=20 foreign=4 unconfirmed=absent");
    assertFigures(delivery, "missing_ranges=3 missing_at_disconnects=0");
    assertFigures(delivery.get("missing_by_agent"), "agent-1=111");
    assertFigures(delivery.at("/missing/0"), "first_sequence=7 count=1");
    assertFigures(delivery.at("/missing/1"), "first_sequence=1500 count=100 from_s=1.5 to_s=1.599");
    assertFigures(delivery.at("/missing/2"), "first_sequence=3990 count=10");
    JsonNode timeline = report.get("timeline");
    assertThat(timeline.findValuesAsText("lost")).startsWith("1", "100", "0", "10");
    assertThat(timeline.findValuesAsText("received")).startsWith("999", "900", "1000", "990");
    assertThat(delivery.at("/latency_ms/p50").asDouble())
        .isCloseTo((double) DELAY.toMillis(), withinPercentage(10));
    assertThat(timeline.at("/0/latency_p50_ms").asDouble()).isLessThan(DELAY.toMillis() / 2.0);
    assertThat(delivery.has("clock_uncertainty_ms")).isTrue();
  }

  @Test
  void whatStillTricklesInWhenTheDrainEndsIsNotSaidToHaveNeverArrived(@TempDir Path home)
      throws IOException {
    // The last 30 come ten a second. The others were overtaken, and come long after the drain.
    Relay.Rule trickle =
        (n, line, relay) -> {
          long delayMillis = n < 0 ? 0 : n < 170 ? 600_000 : 100L * (n - 170);
          relay.forward(sink, line, Duration.ofMillis(delayMillis));
        };
    try (Relay relay = new Relay(trickle)) {
      String start =
          "start --count 200 --rate 4000 --drain 2s --pattern %s --target %s --verify tcp://127.0.0.1:%d";
      Result run = new Loadctl(home).line(start.formatted(Relay.PATTERN, relay.url(), sink));

      assertThat(run.out())
          .containsPattern("170 messages had not arrived after \\d+ s")
          .doesNotContain("never arrived");
      assertThat(run.exit()).isEqualTo(3);
    }
  }
}
