package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.Samples.learn;
import static io.loadctl.cli.learn.Samples.messages;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LearnerTest {
  @ParameterizedTest
  @ValueSource(strings = {"Jan 31 07", "Jan 30 22", "Jan 20 08"})
  void aHostWhoseClockIsBehindDoesNotMakeTheRunLonger(String otherClock) throws IOException {
    LearntScenario scenario =
        learn(
            30,
            i -> "%s:00:%02d h app: x".formatted(i % 2 == 0 ? "Jan 31 08" : otherClock, i / 10));

    assertThat(scenario.yaml()).contains("stages:\n" + "  - hold(10, 1s)\n".repeat(3) + "\n");
  }

  @Test
  void theSizesOfTheSampleAreExact() throws IOException {
    assertThat(learn(10, i -> "ok ".repeat(333) + "x").sample())
        .extracting(Measurements::medianBytes, Measurements::p99Bytes)
        .containsExactly(1000L, 1000L);
  }

  @Test
  void variablePartsKeepTheirTypeRangeAndNumberOfValues() throws IOException {
    Random random = new Random(1);
    LearntScenario scenario =
        learn(
            4000,
            i ->
                "{\"time\":\"2026-01-31T08:%02d:%02d.%03d+02:00\",\"level\":\"%s\",\"shop\":\"q%sx\",\"took\":%d}"
                    .formatted(
                        i / 60 % 60,
                        i % 60,
                        i % 997,
                        i % 10 == 0 ? "ERROR" : "INFO",
                        Integer.toString(400 + random.nextInt(40), 26),
                        1234 + random.nextInt(4321)));

    List<JsonNode> made = new ArrayList<>();
    for (String message : messages(scenario, 4000)) {
      made.add(new ObjectMapper().readTree(message));
    }
    assertThat(made.get(0).get("time").asText()).isEqualTo("2026-09-03T09:05:01.000+02:00");
    assertThat(made.stream().filter(each -> each.get("level").asText().equals("ERROR")).count())
        .isBetween(320L, 480L);
    assertThat(made.stream().map(each -> each.get("shop")).distinct().count()).isBetween(34L, 46L);
    assertThat(scenario.yaml()).contains("int(1200, 5599)");
    assertThat(scenario.pattern().words().remaining()).containsExactly("shop");
  }

  @Test
  void prioritiesAndTheRateOverTimeAreKept() throws IOException {
    LearntScenario scenario =
        learn(
            40,
            i ->
                "<%d>%s h app: x"
                    .formatted(
                        i % 4 == 0 ? 11 : 134, i < 10 ? "Dec 31 23:59:59" : "Jan  1 00:00:01"));

    assertThat(scenario.yaml())
        .contains(
            "  - hold(10, 1s)\n  - hold(0, 1s)\n  - hold(30, 1s)\n",
            "pick([\"134\": 30, \"11\": 10])");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 200, 20_000})
  void anyTextGivesAScenarioWithinTheLimits(int longest) throws IOException {
    Random random = new Random(longest);
    String signs = "aZ09 .:/-_@\"\\${}[]=,#'<>é\t\u0001u";
    LearntScenario scenario =
        learn(
            Math.min(3000, 1_000_000 / longest),
            i ->
                "x"
                    + random
                        .ints(random.nextInt(longest), 0, signs.length())
                        .mapToObj(at -> signs.substring(at, at + 1))
                        .collect(Collectors.joining()));

    assertThat(scenario.yaml()).doesNotContain("${");
    assertThat(messages(scenario, 100)).doesNotContain("");
    assertThat(scenario.result().meanBytes())
        .isCloseTo(scenario.sample().meanBytes(), withinPercentage(25));
  }

  @Test
  void anEmptySampleIsRefused() {
    assertThatThrownBy(() -> learn(3, i -> " ")).hasMessage("the sample has no lines");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "windows-1252"})
  void aSampleGivesTheSameScenarioInEveryEncoding(String charset) throws IOException {
    String line = "größe « ok »";
    Learner learner = new Learner(KeptWords.NONE);
    learner.read(
        new ByteArrayInputStream((line + "\n").repeat(50).getBytes(Charset.forName(charset))));

    assertThat(learner.finish().yaml()).isEqualTo(learn(50, i -> line).yaml());
  }
}
