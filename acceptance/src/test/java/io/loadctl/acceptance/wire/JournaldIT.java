package io.loadctl.acceptance.wire;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Journald;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournaldIT {
  @Test
  void journaldKeepsEveryMessageFromBothOfItsSockets(@TempDir Path home) throws IOException {
    try (Journald journald = Journald.start(home)) {
      String run =
          new Streams()
              .add("native", "journald://" + journald.socket())
              .add("libc", "unixgram://" + journald.devLog(), "format: rfc3164")
              .run(home);

      List<JsonNode> own = journald.awaitEntries("_TRANSPORT=journal", Streams.COUNT);
      List<JsonNode> libc = journald.awaitEntries("_TRANSPORT=syslog", Streams.COUNT);

      Streams.assertEachOnce("native", own, "MESSAGE");
      Streams.assertEachOnce("libc", libc, "MESSAGE");
      Streams.assertFields(own, "LOADCTL_RUN=" + run, "SD_ORDER_32473_NOTE=a]\"b");
      for (List<JsonNode> entries : List.of(own, libc)) {
        Streams.assertFields(
            entries,
            "PRIORITY=4",
            "SYSLOG_FACILITY=19",
            "SYSLOG_IDENTIFIER=shop",
            "SYSLOG_PID=4242");
      }
    }
  }
}
