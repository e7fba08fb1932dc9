package io.loadctl.acceptance.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class RefusedRecordsIT {
  @Test
  void aRunWhoseRecordsTheDiskRefusedOutlivesACrashAsAFailedRun(@TempDir Path home)
      throws IOException {
    try (Receiver receiver = Receiver.tcp();
        Fleet fleet = Fleet.onLoopback(home).coordinators(1, "--lease 5s").agents(1).ready()) {
      fleet.run(
          "start --detach --name crashed --agents 1 --rate 100 --duration 2m --target "
              + receiver.url());
      receiver.awaitCount(300);
      // As on a full disk, no new record can be written, and files can still be renamed.
      fleet.until(() -> home.resolve("coordinator-1/live/record.part/blocked").toFile().mkdirs());
      fleet.leader().process().awaitOutput("cannot write to");
      receiver.awaitCount(receiver.count() + 200);
      fleet.agents().get(0).kill();
      fleet.coordinators().get(0).restart();

      JsonNode report = fleet.ready().json("wait crashed");

      assertThat(report.get("state").asText()).isEqualTo("failed");
      assertThat(report.get("verdict").asText())
          .contains("the disk had refused its record")
          .doesNotContain("own counts");
      assertThat(report.at("/totals/at_least").asBoolean()).isTrue();
      assertThat(report.at("/totals/sent").asLong()).isBetween(1L, receiver.count());
    }
  }
}
