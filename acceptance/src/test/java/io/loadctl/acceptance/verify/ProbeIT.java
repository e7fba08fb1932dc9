package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.KafkaBroker;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.LokiStandIn;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A probe drives a transport without a send loop, so each protocol is tried with it. */
@Slow
class ProbeIT {
  private final Loadctl loadctl;

  ProbeIT(@TempDir Path home) {
    loadctl = new Loadctl(home);
  }

  @ParameterizedTest
  @ValueSource(strings = {"otlp", "otlp+http", "hec+http", "loki+http", "forward", "beats"})
  void itSendsInAProtocolWithFieldsOfItsOwn(String scheme) {
    String url = scheme + "://127.0.0.1:" + Ports.free();

    assertFound("--target " + url + " --verify listen:" + url);
  }

  @Test
  void itSendsJsonToBulkByItself() {
    String url = "http://127.0.0.1:" + Ports.free();

    assertFound("--target " + url + "/logs/_bulk --verify listen:" + url);
  }

  @Test
  void itFindsItsMessageInLoki() throws IOException {
    try (LokiStandIn loki = new LokiStandIn(300);
        Relay shipper =
            new Relay((n, line, relay) -> loki.add(Map.of("job", "probe"), Instant.now(), line))) {
      assertFound(
          "--target %s --verify %s --search-query {job=\"probe\"} --search-header X-Scope-OrgID=%s"
              .formatted(shipper.url(), loki.url(), LokiStandIn.TENANT));
    }
  }

  @Test
  void itSendsToKafkaAndFindsItsMessageOnlyInThatTopic() {
    try (KafkaBroker broker = KafkaBroker.start(loadctl.home())) {
      String places = "--target kafka://%1$s/%2$s --verify kafka://%1$s/logs";

      assertFound(places.formatted(broker.address(), "logs"));
      Result elsewhere =
          loadctl.line("probe --json --timeout 1s " + places.formatted(broker.address(), "other"));

      assertFigures(json(elsewhere), "result=missing");
      assertThat(broker.read("logs", "%s")).singleElement().asString().contains("loadctl probe");
      assertThat(broker.read("other", "%s")).hasSize(1);
    }
  }

  private void assertFound(String flags) {
    Result probe = loadctl.line("probe --json " + flags);

    assertThat(probe.exit()).as(probe.out() + probe.err()).isZero();
    assertFigures(json(probe), "result=found");
  }
}
