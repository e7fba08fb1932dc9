package io.loadctl.acceptance.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * Does the disk queue really work? Both drills run at the same time, as each takes half a minute.
 */
@Slow
@Isolated
class DrillIT {
  private static final String RETRIES =
      "action.resumeRetryCount=\"-1\" action.resumeInterval=\"1\" action.resumeIntervalMax=\"1\"";

  /** It forwards at most 2,500 messages a second, so that catching up takes a while. */
  private static final String DISK_QUEUE =
      """
      module(load="omrelp")
      action(type="omrelp" target="127.0.0.1" port="%d" queue.type="Disk" queue.filename="spool"
             queue.size="100000" queue.dequeueBatchSize="50" queue.dequeueSlowdown="20000"
      """;

  private static final String MEMORY_QUEUE =
      """
      action(type="omfwd" protocol="tcp" target="127.0.0.1" port="%d" queue.type="LinkedList"
             queue.size="1000" queue.timeoutEnqueue="0"
      """;

  private static Drill disk;
  private static Drill memory;

  @BeforeAll
  static void runBoth(@TempDir Path one, @TempDir Path other) {
    Programs.require("rsyslogd");
    ExecutorService thread = Executors.newSingleThreadExecutor();
    CompletableFuture<Drill> second =
        CompletableFuture.supplyAsync(() -> new Drill(other, MEMORY_QUEUE + RETRIES + ")"), thread);
    try {
      disk = new Drill(one, DISK_QUEUE + RETRIES + ")");
    } finally {
      thread.shutdown();
      memory = second.join();
    }
  }

  @Test
  void aDiskQueueOverRelpIsSilentAndCatchesUpAsAnIndependentClockSays() {
    JsonNode outage = assertOneOutageAsCounted(disk);

    assertThat(disk.catchUpS).isGreaterThan(2);
    assertThat(outage.get("catch_up_s").asDouble()).isCloseTo(disk.catchUpS, within(1.0));
    assertThat(outage.get("peak_backlog").asDouble() / Drill.RATE)
        .isCloseTo(disk.silenceS, within(1.0));
  }

  @Test
  void aSmallMemoryQueueOverTcpFailsAndSaysHowManyWereLost() {
    long lost = assertOneOutageAsCounted(memory).get("lost").asLong();

    assertThat(lost).isGreaterThan(10 * Drill.RATE);
    assertThat(memory.result.exit()).isEqualTo(3);
    assertThat(memory.report().get("verdict").asText())
        .startsWith(String.format(Locale.ROOT, "%,d messages ", lost))
        .contains("nothing arrived for 1");
  }

  private static JsonNode assertOneOutageAsCounted(Drill drill) {
    JsonNode delivery = drill.report().get("delivery");
    assertThat(delivery.get("outages")).as("%s", delivery).hasSize(1);
    JsonNode outage = delivery.at("/outages/0");
    assertThat(outage.get("silence_s").asDouble()).isCloseTo(drill.silenceS, within(1.0));
    assertThat(outage.get("lost").asLong())
        .isEqualTo(delivery.get("lost").asLong())
        .isEqualTo(Drill.RATE * Drill.SECONDS - drill.distinct.size());
    assertThat(outage.get("duplicates").asLong())
        .isEqualTo(delivery.get("duplicates").asLong())
        .isEqualTo(drill.lines - drill.distinct.size());
    return outage;
  }
}
