package io.loadctl.cli.scenario;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.loadctl.cli.start.SpecOptions;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.testkit.Programs;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ScenarioTest {
  private static final String TWO_STREAMS =
      """
      target: tcp://logs
      rate: 10
      seed: 1
      streams:
        - name: web
          preset: sshd
          stages: ["ramp(0, 5, 2s)", "hold(5, 1s)"]
        - name: audit
          pattern: '("no ", seq)'
          sd: {a@1.b: seq}
      """;

  @TempDir Path folder;

  @Test
  void aStreamOverridesTheTopLevelAndFlagsOverrideBoth() throws IOException {
    RunSpec file = unresolved(TWO_STREAMS).resolve();
    assertThat(file.getStreams(0).getLoad().getDurationS()).isEqualTo(3);
    assertThat(file.getStreams(1).getLoad().getRate()).isEqualTo("10");
    assertThat(file.getStreams(1).getContent().getStructuredDataList())
        .containsExactly("a@1.b=seq");
    assertThat(
            unresolved(TWO_STREAMS, "--rate", "7", "--target", "udp://other")
                .resolve()
                .getStreamsList())
        .hasSize(2)
        .allSatisfy(
            stream -> {
              assertThat(stream.getLoad().getRate()).isEqualTo("7");
              assertThat(stream.getWire().getTargetsList()).containsExactly("udp://other");
            });
  }

  @Test
  void aFileSavedOnWindowsReadsLikeACleanOne() throws IOException {
    RunSpec clean = unresolved(TWO_STREAMS).spec();
    Files.write(
        folder.resolve("s.yaml"),
        TWO_STREAMS.replace("rate:", "Rate:").replace("\n", "\r\n\r\n").getBytes(UTF_16));
    assertThat(parse().spec()).isEqualTo(clean);
  }

  @Test
  void variablesFillValuesAndCannotAddKeys() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("s.yaml"), "name: ${WHO}\nrate: ${RATE:-5k}\npattern: $${WHO} $1\n");
    RunSpec spec =
        ScenarioFile.read(file, Map.of("WHO", "a\nseed: $1")::get)
            .top()
            .toSpec(Settings.Files.NONE);
    assertThat(spec.getName()).isEqualTo("a\nseed: $1");
    assertThat(spec.getStreams(0).getLoad().getRate()).isEqualTo("5k");
    assertThat(spec.getStreams(0).getContent().getPattern()).isEqualTo("${WHO} $1");
  }

  @Test
  void filesAreFoundBesideTheScenarioAndAnchorsAreMerged() throws IOException {
    Files.writeString(folder.resolve("day.csv"), "0,5\n2,0\n");
    RunSpec spec =
        unresolved("x-base: &base {shape-file: day.csv}\nstreams:\n  a: {<<: *base, tag: x}\n")
            .spec();
    assertThat(spec.getStreams(0).getLoad().getStagesList()).containsExactly("hold(5, 2s)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "seed: 1~duraton: 5s | line 2: unknown key \"duraton\"; did you mean duration?",
        "strems: [] | did you mean streams?",
        "rate: 1~rate: 2 | line 2: rate is given twice",
        "rate: | line 1: a value is missing",
        "streams:~  - seed: 1 | line 2: seed holds for the whole run",
        "pattern: [a, b] | line 1: expected one value",
        "rate: ${UNSET_IN_THIS_TEST} | UNSET_IN_THIS_TEST is not set",
        "target: tcp://a~streams:~  - pattern: '(seq seq)' | line 3, pattern, column 6",
        "version: 2 | upgrade loadctl",
        "a: [[[[[[[[[1]]]]]]]]] | 8 levels of nesting",
        "rate: 1~  oops: 2 | line 2: not YAML"
      })
  void aMistakeNamesItsLine(String yaml, String message) {
    assertThatThrownBy(() -> unresolved(yaml.replace('~', '\n')).resolve())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aFloodOfAliasesIsRefused() {
    assertThatThrownBy(() -> unresolved("x-a: &a [1]\nx-b: [" + "*a,".repeat(101) + "]"))
        .hasMessageContaining("100 aliases");
  }

  @Test
  void thePublishedSchemaIsCurrentAndAgreesWithTheReader() throws IOException {
    Path docs = Programs.projectRoot().resolve("docs");
    String published = Files.readString(docs.resolve("scenario.schema.json"));
    assertThat(published)
        .as("write it again with loadctl schema")
        .isEqualToIgnoringWhitespace(SchemaCommand.schema().toString());
    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(published, InputFormat.JSON);
    assertThat(schema.validate(TWO_STREAMS, InputFormat.YAML)).isEmpty();
    assertThat(schema.validate("streams: [{seed: 1}]", InputFormat.YAML)).isNotEmpty();
    for (String example : List.of("mixed.yaml", "day.yaml")) {
      assertThat(
              schema.validate(
                  Files.readString(docs.resolve("examples").resolve(example)), InputFormat.YAML))
          .isEmpty();
    }
  }

  @Test
  void aListValueThatYamlReadsAsAMapIsAccepted() throws IOException {
    RunSpec spec =
        unresolved(
                """
                sink-fault:
                  - 10s..25s: refuse
                  - '30s..35s: stall'
                forbid:
                  - password: \\w+
                sd:
                  - a@1.b: seq
                """)
            .spec();

    assertThat(spec.getSinkFaultsList()).containsExactly("10s..25s: refuse", "30s..35s: stall");
    assertThat(spec.getForbidList()).containsExactly("password: \\w+");
    assertThat(spec.getStreams(0).getContent().getStructuredDataList())
        .containsExactly("a@1.b=seq");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sink-fault: 10s..25s: refuse",
        "priority: *.info",
        "pattern: [a, b]",
        "pattern: {a}",
        "tag: @x",
        "name: #1",
        "forbid:\n  - [0-9]{16}",
        "forbid:\n  - {a}",
        "forbid:\n  - password:",
        "pattern: \"a\\d\""
      })
  void aValueThatNeedsQuotesIsToldSo(String yaml) {
    assertThatThrownBy(() -> unresolved(yaml))
        .hasMessageContainingAll("s.yaml, line", "single quotes");
  }

  private UnresolvedRun unresolved(String yaml, String... flags) throws IOException {
    Files.writeString(folder.resolve("s.yaml"), yaml);
    return parse(flags);
  }

  private UnresolvedRun parse(String... flags) {
    SpecOptions options = new SpecOptions();
    new CommandLine(options)
        .parseArgs(
            Stream.concat(Stream.of(folder.resolve("s.yaml").toString()), Stream.of(flags))
                .toArray(String[]::new));
    return options.unresolved();
  }
}
