package io.loadctl.acceptance.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class LearnIT {
  private static final Pattern WORD = Pattern.compile("[A-Za-z0-9]+");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"rsyslog", "dnsmasq", "prometheus", "etcd", "opensearch"})
  void whatIsLearntFromOneHalfOfARealLogResemblesTheOther(String program) throws IOException {
    List<String> log = new ProgramLogs(folder).of(program);
    List<String> taught = log.subList(0, log.size() / 2);
    List<String> other = log.subList(log.size() / 2, log.size());
    Files.write(folder.resolve("sample.log"), taught);
    Loadctl loadctl = new Loadctl(folder);

    Child.Result learnt = loadctl.line("learn sample.log --output learnt.yaml");
    Child.Result preview = loadctl.line("preview learnt.yaml --seed 1 --count " + other.size());

    assertThat(preview.exit()).as(learnt + " " + preview.err()).isZero();
    List<String> made = preview.out().lines().toList();
    System.out.printf(
        "%s: %d lines, size %.1f for %.1f, ratio %.1f for %.1f, %.1f%% fit%n",
        program,
        log.size(),
        meanSize(made),
        meanSize(other),
        ratio(made),
        ratio(other),
        100 * fitting(made, log));
    assertThat(other).hasSizeGreaterThan(500);
    assertThat(meanSize(made)).isCloseTo(meanSize(other), withinPercentage(5));
    assertThat(ratio(made)).isCloseTo(ratio(other), withinPercentage(25));
    assertThat(fitting(made, log)).isGreaterThanOrEqualTo(0.9);
    List<String> planted = new ArrayList<>(ProgramLogs.NAMES);
    planted.addAll(List.of(ProgramLogs.DOMAIN, ProgramLogs.ADDRESS, ProgramLogs.TOKEN));
    assertThat(planted).anyMatch(String.join("\n", taught)::contains);
    String shown = Files.readString(folder.resolve("learnt.yaml")) + learnt + preview.out();
    assertThat(planted).noneMatch(shown::contains);
  }

  @Test
  void aScenarioLearntFromAPipeReadsNoVariableAndCanBeVerified() throws IOException {
    Loadctl loadctl = new Loadctl(folder);
    try (Child learn = loadctl.start("learn", "-", "--output", "learnt.yaml")) {
      try (OutputStream packed = new GZIPOutputStream(learn.stdin())) {
        for (int i = 0; i < 50; i++) {
          String trace = i % 5 == 0 ? "Failure: no\n\tat Main.run(Main.java:7)\n" : "";
          packed.write(
              "[2026-01-31 08:00:%02d] saw ${PATH} $${x} it's #%d\n%s"
                  .formatted(i, i, trace)
                  .getBytes(UTF_8));
        }
      }
      assertThat(learn.finish().out()).contains("2 templates from 70 lines", "100.0% of the lines");
    }

    assertThat(loadctl.line("preview learnt.yaml --count 99").out())
        .contains("] saw ${PATH} $${x} it's #", "\n\tat Main.run(Main.java:7)\n");
    JsonNode report =
        Loadctl.json(loadctl.line("start learnt.yaml --rate max --count 2000 --json"));
    assertThat(report.at("/delivery/received").asLong()).isEqualTo(2000);
    assertThat(report.at("/delivery/corrupt").asLong(-1)).isZero();
  }

  @Test
  void theReplacedWordsAreShownOnlyOnATerminalAndCanBeKept() throws IOException {
    Files.writeString(folder.resolve("a.log"), "quentin boiled the kettle of oolong\n".repeat(9));
    Files.writeString(folder.resolve("keep.txt"), "\ufeff# not quentin\r\nboiled\r\n");
    String line = "learn a.log --keep kettle,tea --keep-file keep.txt --output a.yaml";
    Loadctl loadctl = new Loadctl(folder);

    Child.Result piped = loadctl.line(line);
    ProcessBuilder command = loadctl.command(line.split(" "));
    String quoted = "'" + String.join("' '", command.command()) + "' >out.txt";
    Child.Result terminal =
        Child.run(
            command.command(Programs.require("script").toString(), "-qec", quoted, "/dev/null"));

    assertThat(piped.err()).contains("only on a terminal");
    assertThat(terminal.out()).contains("--keep", "oolong quentin").doesNotContain("kettle");
    assertThat(
            Files.readString(folder.resolve("a.yaml"))
                + Files.readString(folder.resolve("out.txt"))
                + piped)
        .contains(" boiled the kettle of ")
        .doesNotContain("quentin", "oolong");
  }

  private static double meanSize(List<String> lines) {
    return lines.stream().mapToInt(String::length).average().orElseThrow();
  }

  private static double ratio(List<String> lines) throws IOException {
    byte[] text = String.join("\n", lines).getBytes(UTF_8);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(text);
    }
    return (double) text.length / packed.size();
  }

  /**
   * The share of lines that fit a template of the log. A template here is all the lines with the
   * same punctuation; a line fits if it has that, and most of the words that they all have in one
   * place.
   */
  private static double fitting(List<String> made, List<String> log) {
    Map<String, List<String>> templates = new HashMap<>();
    for (String line : log) {
      templates.merge(
          punctuation(line),
          words(line),
          (a, b) ->
              IntStream.range(0, a.size())
                  .mapToObj(i -> a.get(i).equals(b.get(i)) ? a.get(i) : "")
                  .toList());
    }
    return made.stream().filter(line -> fits(words(line), templates.get(punctuation(line)))).count()
        / (double) made.size();
  }

  private static boolean fits(List<String> words, List<String> template) {
    return template != null
        && IntStream.range(0, words.size())
                .filter(i -> template.get(i).matches("[A-Za-z]+"))
                .map(i -> template.get(i).equals(words.get(i)) ? 1 : 0)
                .average()
                .orElse(1)
            >= 0.6;
  }

  private static String punctuation(String line) {
    return WORD.matcher(line).replaceAll("w").replaceAll(" +", " ");
  }

  private static List<String> words(String line) {
    return WORD.matcher(line).results().map(word -> word.group()).toList();
  }
}
