package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LearnerTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <38>Jan 31 08:00:00 zeus sshd[4711]: Accepted password for quentin from 10.9.8.7 port 22 | zeus 4711 quentin 10.9.8.7
          Jan 31 08:00:00 zeus sudo:  quentin : TTY=pts/0 ; PWD=/home/quentin ; USER=root | zeus quentin root
          <13>1 2026-01-31T08:00:00Z zeus app - - - zeus was told so | zeus
          10.9.8.7 - quentin [31/Jan/2026:08:00:00 +0000] "GET /a?token=swordfish&x=1 HTTP/1.1" 200 5 | quentin swordfish 10.9.8.7
          {"user":{"name":"Quentin Tarn"},"password":"letmein now","tags":1} | Quentin Tarn letmein
          {"users":["quentin","marisol"],"n":1} | quentin marisol
          mail went to quentin.tarn@acmewidgets.com via smtp | quentin tarn acmewidgets
          dialing zeus.acmewidgets.de:443 and https://hermes/x and apollo.prod.acme | zeus acmewidgets hermes apollo
          sent Authorization: Bearer swordfish today | swordfish
          saw AKIAXQWERTZ7EXAMPLE and ghp_kQzXwVbNmTrPlsDfGhJk and qU3x/Zr+TbWk-LpVn_Hy9AcDe== | AKIA kQzX TbWk LpVn
          link fe80::beef:cafe and 3c:22:fb:ab:cd:ef and 123e4567-e89b-12d3-a456-426614174000 | beef cafe 3c:22 e89b
          card 4111111111111111 of user quentin | 4111111111111111 quentin
          called +1-555-123-4567 and 987-65-4320 | -555- -123- 987- -65-
          Jan 31 08:00:00 zeus last message repeated 3 times | zeus
          <13>Jan 31 08:00:00 zeus CEF:0 with no tag | zeus
          2026-01-31T08:00:00+01:00 zeus -- MARK -- | zeus
          { "name" : "Quentin Tarn", "n" : 1 } | Quentin Tarn
          Parameters: {"name"=>"Quentin Tarn", "n"=>1} | Quentin Tarn
          {"name":"Quentin \\"Quill\\" Tarn","n":1} | Quentin Quill Tarn
          {"log":"{\\"body\\":\\"{\\\\\\"name\\\\\\":\\\\\\"Quentin\\\\\\"}\\"}"} | Quentin
          <Data Name="TargetUserName">quentin</Data><fullName>Marisol Tarn</fullName> | quentin Marisol Tarn
          opened C:\\Users\\quentin\\a.txt and C:\\\\Users\\\\marisol and D:\\users\\robertina | quentin marisol obertina
          greeted user ACME\\quentin and user 'Marisol Tarn' and user O'Flaherty | ACME quentin Marisol Tarn Flaherty
          user "quentin": password mismatch, and user 'marisol' : unknown | quentin marisol
          {"log":"user quentin\\npassword=swordfish"} | quentin swordfish
          """)
  void personalValuesAreReplacedEvenWhereTheyNeverVary(String line, String planted)
      throws IOException {
    LearntScenario scenario = learn(100, i -> line);

    assertThat(scenario.yaml()).doesNotContain(planted.split(" "));
    assertThat(messages(scenario, 5))
        .allSatisfy(made -> assertThat(made).doesNotContain(planted.split(" ")))
        .allSatisfy(made -> assertThat(made.length()).isCloseTo(line.length(), within(3)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"name\":\"\",\"shop\":\"bakery\"}",
        "{\"log\":\"{\\\"name\\\":\\\"quentin\\\",\\\"shop\\\":\\\"bakery\\\"}\"}",
        "<name>quentin</name><shop>bakery</shop>",
        "from <quentin@host.example> shop bakery <b>",
        "user 'quentin' shop bakery",
        "Jan 31 08:00:00 zeus shop bakery"
      })
  void theWordsAfterAPersonalValueStay(String line) throws IOException {
    assertThat(learn(100, i -> line).pattern().fixedWords()).contains("shop", "bakery");
  }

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
    assertThat(scenario.pattern().fixedWords()).containsExactly("shop");
  }

  @Test
  void rareLinesAndVariableWordsAreNeverCopied() throws IOException {
    LearntScenario scenario =
        learn(
            100,
            i ->
                i == 7
                    ? "Zebulon (the heir) escaped!"
                    : "greeted " + (i % 2 == 0 ? "quentin" : "marisol") + " warmly");

    assertThat(scenario.yaml()).doesNotContain("Zebulon", "heir", "quentin", "marisol");
    assertThat(scenario.pattern().fixedWords()).containsExactly("greeted", "warmly");
    assertThat(scenario.pattern().generalisedLines()).isEqualTo(1);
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
    Learner learner = new Learner();
    learner.read(
        new ByteArrayInputStream((line + "\n").repeat(50).getBytes(Charset.forName(charset))));

    assertThat(learner.finish().yaml()).isEqualTo(learn(50, i -> line).yaml());
  }

  private static LearntScenario learn(int count, IntFunction<String> line) throws IOException {
    Learner learner = new Learner();
    String sample = IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n"));
    learner.read(new ByteArrayInputStream(sample.getBytes(UTF_8)));
    return learner.finish();
  }

  private static List<String> messages(LearntScenario scenario, int count) {
    String start = "pattern: |-\n";
    String pattern = scenario.yaml().substring(scenario.yaml().indexOf(start) + start.length());
    Target target = Target.parse("relp://localhost");
    Settings settings =
        new Settings().add("seed", "1").add("target", target.toString()).add("pattern", pattern);
    RunSpec spec = Specs.resolve(settings.toSpec(Settings.Files.NONE), FileSource.NONE);
    MessageWriter writer =
        MessageSource.compile(spec, 0, Origin.example(), FileSource.NONE).writer(target);
    ByteBuffer buffer = ByteBuffer.allocate(writer.maxBytes());
    List<String> messages = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      writer.write(
          index,
          Instant.parse("2026-09-03T07:05:01Z").getEpochSecond() * 1_000_000_000,
          3,
          index,
          buffer.clear());
      messages.add(UTF_8.decode(buffer.flip()).toString());
    }
    return messages;
  }
}
