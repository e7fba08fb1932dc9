package io.loadctl.acceptance.replay;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayIT {
  @TempDir Path folder;

  @Test
  void linesThatBeginWithADigitGetARefusalWhoseAdviceWorksWithRsyslog() throws IOException {
    List<String> lines =
        IntStream.range(0, 2000).mapToObj(i -> "081109 2035" + i + " INFO served").toList();
    Files.write(folder.resolve("log"), lines);
    int port = Ports.free();
    String start = "start --replay log --rate max --target tcp://127.0.0.1:" + port;
    try (Rsyslog rsyslog = Rsyslog.in(folder.resolve("rsyslog")).tcp(port).start()) {
      assertThat(new Loadctl(folder).line(start + " --framing octet").err())
          .doesNotContain("warning");
      assertThat(rsyslog.awaitRecords(2000))
          .map(record -> record.get("raw").asText())
          .isEqualTo(lines);

      assertThat(new Loadctl(folder).line(start).err())
          .containsSubsequence(
              "error: --framing: some messages begin with a digit", "--framing octet");
      rsyslog.stop();
      assertThat(rsyslog.records()).hasSize(2000);
    }
  }

  /**
   * The time that each line is given is checked here; bench/run measures how punctually it arrives.
   */
  @Test
  void threeAgentsGiveEveryLineItsTimeAtTenTimesTheSpeed() throws IOException {
    Random random = new Random(1);
    List<Instant> logged = new ArrayList<>();
    List<String> lines = new ArrayList<>();
    Instant time = Instant.parse("2025-12-31T23:59:55Z");
    for (int i = 0; i < 600; i++) {
      time = time.plusMillis(i % 100 == 99 ? 1500 : random.nextInt(20));
      logged.add(time.minusMillis(i % 7 == 6 ? 30 : 0));
      lines.add(
          DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSX")
                  .format(logged.get(i).atZone(ZoneOffset.UTC))
              + " "
              + i);
    }
    Files.write(folder.resolve("log"), lines);
    try (Receiver receiver = Receiver.tcp().keeping()) {
      JsonNode report =
          Loadctl.json(
              new Loadctl(folder)
                  .line(
                      "start --replay log --timing original --speed 10 --retime --framing lf --agents 3 --json --target "
                          + receiver.url()));
      receiver.awaitCount(600);

      assertThat(report.get("agents"))
          .map(agent -> agent.get("sent").asInt())
          .containsExactly(200, 200, 200);
      Map<Integer, Long> offsets = new TreeMap<>();
      for (String message : receiver.messages()) {
        String[] words = message.split(" ");
        int line = Integer.parseInt(words[1]);
        long due = Duration.between(logged.get(0), logged.get(line)).toMillis() / 10;
        offsets.put(line, Instant.parse(words[0]).toEpochMilli() - due);
      }
      assertThat(offsets).hasSize(600);
      assertThat(Collections.max(offsets.values()) - Collections.min(offsets.values()))
          .isLessThanOrEqualTo(5);
    }
  }
}
