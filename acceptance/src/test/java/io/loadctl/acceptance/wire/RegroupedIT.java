package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegroupedIT {
  @Test
  void theOrderThatARequestGivesItsMessagesIsNotHeldAgainstThePipeline(@TempDir Path home) {
    String url = "otlp://127.0.0.1:" + Ports.free();
    String line = "start --count 300 --rate 10k --burst 1m --json --resource pod=pool(50,uuid)";

    JsonNode report =
        Loadctl.json(new Loadctl(home).line(line + " --target " + url + " --verify " + url));

    assertThat(report.at("/delivery/received").asInt()).isEqualTo(300);
    assertThat(report.get("delivery").has("reordered")).isFalse();
    assertThat(report.at("/delivery/notes").toString()).contains("order is not judged");
    assertThat(report.get("verdict").asText()).doesNotContain("order");
  }
}
