package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One real run with a stream for each case, since a process for each would take minutes. Every
 * stream has the same header fields, and a text with its own name and the message's number.
 */
final class Streams {
  static final int COUNT = 300;
  static final String TEXT = " says \"h\\é\" ✓ ";

  private final StringBuilder scenario =
      new StringBuilder(
          """
          agents: 2
          rate: 3000
          count: %d
          no-thresholds: true
          priority: local3.=warning
          host: web-7
          tag: shop
          pid: '4242'
          msgid: ORDER
          sd: {order@32473.note: '"a]\\"b"'}
          streams:
          """
              .formatted(COUNT));
  private int streams;

  /** Each setting is a line of a scenario, such as {@code format: gelf}. */
  Streams add(String name, String target, String... settings) {
    scenario.append("  %s:\n    target: '%s'\n".formatted(name, target));
    scenario.append(
        "    pattern: '(\"%s says \\\"h\\\\é\\\" ✓ \", seq, \".\")'\n".formatted(mark(name)));
    Stream.of(settings).forEach(setting -> scenario.append("    ").append(setting).append('\n'));
    streams++;
    return this;
  }

  /** Runs them, checks that the report calls every message sent, and returns the run's id. */
  String run(Path home) throws IOException {
    Path file = Files.writeString(home.resolve("streams.yaml"), scenario);
    Child.Result result = new Loadctl(home).run("start", file.toString(), "--json");

    assertThat(result.exit()).as(result.err()).isZero();
    JsonNode report = Loadctl.json(result);
    assertThat(report.at("/totals/sent").asInt()).as(result.out()).isEqualTo(streams * COUNT);
    return report.path("id").asText();
  }

  /** What only this stream's texts hold. */
  static String mark(String name) {
    return "(" + name + ")";
  }

  /** Checks that this field holds each of the stream's texts exactly once, padding aside. */
  static void assertEachOnce(String name, List<JsonNode> records, String field) {
    assertThat(
            records.stream().map(r -> r.path(field).asText().strip().replaceFirst("(?s)\\..*", "")))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, COUNT).mapToObj(i -> mark(name) + TEXT + i).toList());
  }

  /** Checks that every record has these fields, each written as {@code NAME=VALUE}. */
  static void assertFields(List<JsonNode> records, String... fields) {
    for (String field : fields) {
      String[] parts = field.split("=", 2);
      assertThat(records.stream().map(r -> r.path(parts[0]).asText()).distinct())
          .as(parts[0])
          .containsExactly(parts[1]);
    }
  }

  /** Checks that the receiver read the time as one during this test. */
  static void assertRecent(List<JsonNode> records, String field) {
    assertThat(OffsetDateTime.parse(records.get(0).path(field).asText()).toInstant())
        .isBetween(Instant.now().minus(Duration.ofMinutes(10)), Instant.now().plusSeconds(1));
  }
}
