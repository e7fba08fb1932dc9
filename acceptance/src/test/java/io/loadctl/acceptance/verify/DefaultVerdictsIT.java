package io.loadctl.acceptance.verify;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.ScriptedHttp;
import io.loadctl.testkit.ScriptedHttp.Reply;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a run with no rules of its own makes of a pipeline that does something wrong. */
@Slow
class DefaultVerdictsIT {
  private final int sink = Ports.free();
  @TempDir Path home;

  @Test
  void changedTextFailsTheRunItsJunitFileACapacitySearchAndAComparison() throws IOException {
    assertThat(
            through(
                    (n, line, relay) -> relay.forward(sink, line),
                    "start --count 200 --drain 1s --name good")
                .exit())
        .isZero();
    Relay.Rule replace =
        (n, line, relay) -> relay.forward(sink, line.replaceFirst("n=.* lcd", "other text lcd"));

    Result run = through(replace, "start --count 200 --drain 1s --name bad --report junit.xml");
    assertThat(run.exit()).isEqualTo(3);
    assertThat(run.out()).startsWith("FAILED  all 200 arrived changed");
    assertThat(run.err())
        .containsPattern("sent +n=0;[a-z ]+ (lcd\\S+)\n +arrived +other text \\1\n");
    assertThat(home.resolve("junit.xml"))
        .content()
        .contains("failures=\"1\"")
        .doesNotContain("other text");

    Result comparison = new Loadctl(home).line("compare good bad --check");
    assertThat(comparison.exit()).isEqualTo(3);
    assertThat(comparison.out()).containsPattern("is worse than .* in .*corruption");

    Result search = through(replace, "capacity --from 100 --to 100 --duration 1s --drain 1s");
    assertThat(search.exit()).isEqualTo(3);
    assertThat(search.out()).contains("missed corrupt==0").doesNotContain("confirmed");

    Result ruled = through(replace, "start --count 200 --drain 1s --forbid n=");
    assertThat(ruled.exit()).isZero();
    assertThat(ruled.out() + ruled.err()).doesNotContain("other text");
  }

  @Test
  void duplicatesFailARunAndAreOnlyNamedInADrill() throws IOException {
    Relay.Rule thrice =
        (n, line, relay) -> IntStream.range(0, 3).forEach(copy -> relay.forward(sink, line));

    Result run = through(thrice, "start --count 200 --drain 1s");
    assertThat(run.exit()).isEqualTo(3);
    assertThat(run.out()).startsWith("FAILED  400 duplicates arrived");

    Result drill = through(thrice, "start --count 200 --rate 200 --drain 1s --at 0s:true");
    assertThat(drill.exit()).isZero();
    assertThat(drill.out()).startsWith("PASSED  within its thresholds, but 400 duplicates arrived");
  }

  @Test
  void aRepeatThatComesSecondsLaterIsSeen() throws IOException {
    Result run =
        through(
            (n, line, relay) -> {
              relay.forward(sink, line);
              relay.forward(sink, line, Duration.ofSeconds(3));
            },
            "start --count 200 --json");

    assertThat(run.exit()).isEqualTo(3);
    assertThat(json(run).at("/delivery/duplicates").asLong()).isEqualTo(200);
    assertThat(json(run).at("/delivery/observed_after_s").asDouble()).isGreaterThanOrEqualTo(5);
  }

  @Test
  void theVerdictSaysWhatWasNotCheckedAndSuchARunCannotBeCompared() throws IOException {
    Result stamps =
        through(
            (n, line, relay) ->
                relay.forward(sink, line.replaceFirst(".* (lcd\\S+)$", "{\"id\":\"$1\"}")),
            "start --count 200 --drain 1s --name verified");
    assertThat(stamps.out())
        .startsWith(
            "PASSED  every message was sent as planned, and all arrived; no text could be checked\n");

    try (Receiver receiver = Receiver.tcp()) {
      assertThat(
              new Loadctl(home)
                  .line("start --count 200 --name blind --target " + receiver.url())
                  .out())
          .startsWith("PASSED  every message was sent as planned; delivery was not verified\n");
    }
    Result comparison = new Loadctl(home).line("compare verified blind --check --json");
    assertThat(comparison.exit()).isEqualTo(4);
    assertThat(json(comparison).get("outcome").asText()).isEqualTo("inconclusive");
    assertThat(json(comparison).get("verdict").asText()).contains("B was not verified");
  }

  @Test
  void lossThatNoRuleJudgedIsNotCalledPassed() throws IOException {
    Result run =
        through(
            (n, line, relay) ->
                IntStream.range(0, n % 2 == 0 ? 0 : 1).forEach(once -> relay.forward(sink, line)),
            "start --count 200 --drain 1s --no-thresholds --report run.json --report run.html");

    assertThat(run.exit()).isZero();
    assertThat(run.out()).startsWith("UNJUDGED  100 messages never arrived");
    assertThat(home.resolve("run.json"))
        .content()
        .contains("\"passed\": false", "\"unjudged\": true");
    assertThat(home.resolve("run.html")).content().contains(": unjudged - loadctl");
  }

  @Test
  void anOtlpRequestThatWasDroppedWithoutAnAnswerFailsTheRun() throws IOException {
    Path stored = Files.createFile(home.resolve("stored.log"));
    AtomicInteger loads = new AtomicInteger();
    try (ScriptedHttp server =
        new ScriptedHttp(
            request -> {
              List<String> lines =
                  Pattern.compile("text lc\\w{9}.\\w{32}")
                      .matcher(request.body())
                      .results()
                      .map(MatchResult::group)
                      .toList();
              return lines.size() > 1 && loads.incrementAndGet() == 3
                  ? Reply.HANG_UP
                  : store(stored, lines);
            })) {
      Result run =
          new Loadctl(home)
              .line(
                  "start --count 4000 --rate 2000 --burst 1m --batch 20 --in-flight 1 --compression none --pattern text --drain 1s --json --verify file:stored.log --target otlp+"
                      + server.url());

      long unknown = json(run).at("/totals/unknown").asLong();
      assertThat(unknown).isBetween(2L, 20L);
      assertThat(json(run).at("/delivery/unaccounted").asLong()).isEqualTo(unknown);
      assertThat(json(run).at("/delivery/lost").asLong(-1)).isZero();
      assertThat(run.exit()).isEqualTo(3);
    }
  }

  @ParameterizedTest
  @CsvSource({"/in, 504", "/in, 0", "/_bulk, 504", "/_bulk, 0"})
  void anHttpRequestThatMayHaveBeenStoredIsUnknown(String path, int status) throws IOException {
    try (ScriptedHttp server = new ScriptedHttp(request -> new Reply(status, ""))) {
      Result run = new Loadctl(home).line("start --count 1 --json --target " + server.url() + path);

      Figures.assertFigures(json(run).get("totals"), "sent=0 failed=0 unknown=1");
      assertThat(server.requests()).hasSize(1);
      assertThat(run.exit()).isEqualTo(3);
    }
  }

  @Test
  void aSmallStreamThatNeverGetsThroughFailsTheRun() throws IOException {
    try (ScriptedHttp server =
        new ScriptedHttp(
            request -> request.uri().equals("/small") ? new Reply(504, "") : Reply.OK)) {
      Files.writeString(
          home.resolve("two.yaml"),
          """
          duration: 2s
          burst: 1m
          streams:
            large: {rate: 1000, target: "%1$s/large"}
            small: {rate: 8, target: "%1$s/small"}
          """
              .formatted(server.url()));
      Result run = new Loadctl(home).line("start two.yaml");

      assertThat(run.exit()).isEqualTo(3);
      assertThat(run.out())
          .containsPattern("x +rate>=99% +0% in stream small")
          .containsPattern("x +unknown==0 +16");
    }
  }

  private static synchronized Reply store(Path file, List<String> lines) {
    try {
      Files.write(file, lines, StandardOpenOption.APPEND);
      return Reply.OK;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Result through(Relay.Rule rule, String command) throws IOException {
    try (Relay relay = new Relay(rule)) {
      return new Loadctl(home)
          .line(
              "%s --burst 1m --pattern %s --target %s --verify tcp://127.0.0.1:%d"
                  .formatted(command, Relay.PATTERN, relay.url(), sink));
    }
  }
}
