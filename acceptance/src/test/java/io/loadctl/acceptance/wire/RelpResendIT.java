package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelpResendIT {
  private static final int COUNT = 2000;

  @Test
  void whatAKilledReceiverNeverAcknowledgedIsSentAgain(@TempDir Path home) {
    int port = Ports.free();
    // With no queue, rsyslog files a message before it acknowledges it.
    Rsyslog.Builder config =
        Rsyslog.in(home).relp(port).config("main_queue(queue.type=\"Direct\")");
    String command =
        "start --json --no-thresholds --rate 1000 --pattern seq --tag t --count %d --target relp://127.0.0.1:%d";
    try (Rsyslog rsyslog = config.start();
        Child loadctl = new Loadctl(home).start(command.formatted(COUNT, port).split(" "))) {
      rsyslog.awaitRecords(1);
      rsyslog.signal("STOP");
      int before = rsyslog.records().size();
      await().atMost(Child.PATIENCE).until(() -> hasUnreadBytes(port));
      rsyslog.restart();

      JsonNode totals = Loadctl.json(loadctl.finish()).path("totals");

      assertThat(before).isLessThan(COUNT);
      assertThat(totals.path("sent").asInt()).as(totals.toString()).isEqualTo(COUNT);
      assertThat(
              rsyslog.awaitRecords(COUNT).stream()
                  .map(r -> r.path("msg").asInt())
                  .distinct()
                  .sorted())
          .isEqualTo(IntStream.range(0, COUNT).boxed().toList());
    }
  }

  /** Whether the kernel holds input for an established connection to this port. */
  private static boolean hasUnreadBytes(int port) throws IOException {
    return Pattern.compile(":%04X \\S+ 01 \\w+:0*[1-9A-F]".formatted(port))
        .matcher(Files.readString(Path.of("/proc/net/tcp")))
        .find();
  }
}
