package io.loadctl.acceptance.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.ReceiverProcess;
import java.util.stream.Stream;

/** Holds a run's report against what an independent receiver counted. */
final class Outcomes {
  /** Lines that are all different, from buckets deep enough for a busy machine. */
  static final String LOAD = " --pattern seq --framing lf --burst 60s --json --target ";

  private Outcomes() {}

  static void assertExact(JsonNode report, ReceiverProcess receiver, long planned) {
    assertThat(Stream.of("planned", "sent").map(column -> total(report, column)))
        .as("%s", report)
        .containsOnly(planned);
    assertHonest(report, receiver);
  }

  /** The ledger balances, nothing came twice, and only what is unknown may have come uncounted. */
  static void assertHonest(JsonNode report, ReceiverProcess receiver) {
    long sent = total(report, "sent");
    long unknown = total(report, "unknown");
    assertThat(sent + unknown + total(report, "failed") + total(report, "skipped"))
        .isEqualTo(total(report, "planned"));
    receiver.awaitCount(sent);
    assertThat(receiver.count())
        .as("%s", report)
        .isBetween(sent, sent + unknown)
        .isEqualTo(receiver.distinct());
  }

  static long total(JsonNode report, String column) {
    return report.get("totals").get(column).asLong();
  }

  static String events(JsonNode report) {
    return String.join("\n", report.get("events").findValuesAsText("text"));
  }
}
