package io.loadctl.observer;

import static io.loadctl.observer.PipelineSteps.json;
import static io.loadctl.observer.PipelineSteps.members;
import static io.loadctl.observer.PipelineSteps.wrapped;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.SightingTotals;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IntakeTest {
  private static final Pattern STAMP = Pattern.compile("lcd\\w{8}-\\w{32}");

  @ParameterizedTest
  @ValueSource(strings = {"cri", "docker"})
  void aRuntimesPartialLinesAreJoinedWhereverTheyAreSplit(String runtime) {
    StampedRun run = new StampedRun(content -> content.setSize("16300..16500"));
    Function<String, List<String>> parts =
        line ->
            runtime.equals("cri")
                ? PipelineSteps.cri(line, 16384)
                : PipelineSteps.docker(line, 16384);

    SightingTotals totals =
        run.read(run.messages(300).stream().map(parts).flatMap(List::stream).toList());

    assertThat(figures(totals)).isEqualTo("300 arrived, 0 corrupt, 0 not judged, 0 foreign");
  }

  @Test
  void aLineOnStandardErrorBetweenTwoPartsIsNoPartOfThem() {
    StampedRun run = StampedRun.ofPreset("cef");
    List<String> lines = new ArrayList<>(PipelineSteps.cri(run.message(0), 100));
    lines.add(1, "2026-09-30T09:05:01Z stderr F a warning");

    assertThat(figures(run.read(lines))).isEqualTo("1 arrived, 0 corrupt, 0 not judged, 1 foreign");
  }

  @Test
  void aShippersLineWithDockersMembersIsNotHeldBack() {
    StampedRun run = StampedRun.ofPreset("sshd");
    LineStream file = run.intake.lines();

    run.intake.begin();
    StampedRun.pass(json(Map.of("log", run.message(0), "stream", "stdout")), file);
    run.intake.end(0);

    assertThat(figures(run.totals())).isEqualTo("1 arrived, 0 corrupt, 0 not judged, 0 foreign");
  }

  @Test
  void anObjectWithSortedKeysIsIntactUnlessAValueChangedOrAMemberWent() {
    assertThat(through("json-app", PipelineSteps::rewritten)).contains(" 0 corrupt, 0 not judged");
    assertThat(
            through(
                "json-app", text -> json(members(text)).replace("\"time\":\"2", "\"time\":\"1")))
        .contains("100 corrupt");
    assertThat(through("json-app", text -> text.replaceFirst("\"status\":\\d+,", "")))
        .contains("100 corrupt");
  }

  @Test
  void aStampInAParsedFieldIsNotJudged() {
    String notJudged = "100 arrived, 0 corrupt, 100 not judged, 0 foreign";

    assertThat(through("access-log", line -> json(Map.of("url", line.split(" ", -1)[6]))))
        .isEqualTo(notJudged);
    assertThat(through("access-log", line -> json(Map.of("request", line.split("\"", -1)[1]))))
        .isEqualTo(notJudged);
    assertThat(through("json-app", text -> "{\"date\":1," + text.substring(1)))
        .isEqualTo(notJudged);
  }

  @Test
  void aWholeTextBesideAParsedFieldDecidesAndCountsOnce() {
    assertThat(
            through("cef", line -> json(Map.of("cs1", stamp(line), "message", line, "raw", line))))
        .isEqualTo("100 arrived, 0 corrupt, 0 not judged, 0 foreign");
    assertThat(
            through("cef", line -> json(Map.of("cs1", stamp(line), "message", line.substring(1)))))
        .isEqualTo("100 arrived, 100 corrupt, 0 not judged, 0 foreign");
  }

  @Test
  void joinedMessagesThatAreCopiedIntoASecondFieldCountOnceEach() {
    StampedRun run = StampedRun.ofPreset("cef");
    String joined = String.join(" ", run.messages(3));

    assertThat(figures(run.read(List.of(json(Map.of("message", joined, "raw", joined))))))
        .isEqualTo("3 arrived, 0 corrupt, 0 not judged, 0 foreign");
  }

  @Test
  void onlyTheLastLineOfAStackTraceIsCorrupt() {
    assertThat(through("java-stacktrace", text -> text.substring(text.lastIndexOf('\n') + 1)))
        .isEqualTo("100 arrived, 100 corrupt, 0 not judged, 0 foreign");
  }

  @Test
  void theLinesOfATextAreJoinedOverSeveralReadsAndOtherLinesStayForeign() {
    StampedRun run = StampedRun.ofPreset("java-stacktrace");
    LineStream file = run.intake.lines();
    run.intake.begin();
    run.message(0).lines().forEach(line -> StampedRun.pass(line, file));
    run.intake.end(0);

    for (String line : ("another program's line\n" + run.message(1)).lines().toList()) {
      run.intake.begin();
      StampedRun.pass(PipelineSteps.underHeader(line, 3), file);
      run.intake.end(0);
    }

    assertThat(figures(run.totals())).isEqualTo("2 arrived, 0 corrupt, 0 not judged, 1 foreign");
  }

  @ParameterizedTest
  @ValueSource(strings = {"record", "json request", "json line", "docker's members", "cri in json"})
  void aTextWhoseLinesComeAsRecordsOfTheirOwnIsIntact(String form) {
    StampedRun run = StampedRun.ofPreset("java-stacktrace").judgedBy(List.of(), List.of("stdout"));
    LineStream connection = run.intake.lines();
    run.intake.noteMultiline();

    for (String line : run.messages(50).stream().flatMap(String::lines).toList()) {
      if (form.equals("record")) {
        run.record(line, "stdout", "F");
        continue;
      }
      String log = form.equals("cri in json") ? PipelineSteps.cri(line, 16384).get(0) : line;
      String object =
          json(
              Map.of(
                  form.equals("docker's members") ? "time" : "date",
                  line.length(),
                  "log",
                  log,
                  "stream",
                  "stdout"));
      run.intake.begin();
      StampedRun.pass(object, form.equals("json request") ? run.intake : connection);
      run.intake.end(0);
    }

    assertThat(figures(run.totals())).startsWith("50 arrived, 0 corrupt, 0 not judged");
    assertThat(run.totals().getForeign())
        .as("only the first text's lines")
        .isLessThan(run.message(0).lines().count());
    assertThat(run.totals().getUnmatched()).isEqualTo(form.equals("docker's members") ? 50 : 0);
  }

  @Test
  void linesOfTwoFilesThatAShipperMixesProveNoChangeButAWholeTextStillDoes() {
    StampedRun run = StampedRun.ofPreset("java-stacktrace");
    List<String> lines = new ArrayList<>(run.message(0).lines().toList());
    lines.addAll(2, run.message(1).lines().toList());

    assertThat(figures(run.read(lines))).startsWith("2 arrived, 0 corrupt, 1 not judged");
    run.record("another program's record");
    assertThat(figures(run.record(run.message(2).replace("at ", "on ")))).contains(" 1 corrupt");
    assertThat(figures(run.record(wrapped(run.message(3).replace("at ", "on ")))))
        .contains(" 2 corrupt");
  }

  @Test
  void oneChangedTextIsKeptAsAnExampleUnlessRulesLookForSecrets() {
    StampedRun run = StampedRun.ofPreset("cef");
    StampedRun ruled = StampedRun.ofPreset("cef").judgedBy(List.of("secret"), List.of());
    List<String> lines =
        List.of(run.message(0), run.message(1).replace('|', '!'), run.message(2).substring(1));

    run.read(lines);
    ruled.read(lines);

    assertThat(run.observation.tally().changedText().orElseThrow().arrived())
        .asString(UTF_8)
        .isEqualTo(lines.get(1));
    assertThat(ruled.observation.tally().changedText()).isEmpty();
  }

  @Test
  void aStampDoesNotWaitForLinesThatMayNeverCome() {
    StampedRun run = new StampedRun(content -> content.setPattern("\"a\\nb\"").setStampIn("start"));

    run.intake.begin();
    StampedRun.pass(run.message(0).substring(0, 46), run.intake.lines());
    run.intake.end(0);

    assertThat(figures(run.totals())).isEqualTo("1 arrived, 0 corrupt, 1 not judged, 0 foreign");
  }

  @Test
  void aStampInARecordsFieldVouchesForItsText() {
    StampedRun run = new StampedRun(content -> content.setPattern("a text").setStampIn("field"));

    assertThat(figures(run.record("a text", "web1", stamp(run.message(0)))))
        .contains(" 0 corrupt, 0");
    assertThat(figures(run.record("a test", stamp(run.message(1))))).contains(" 1 corrupt, 0");
    assertThat(figures(run.record("", stamp(run.message(2))))).contains(" 1 corrupt, 1");
    assertThat(figures(run.record("no stamp", "web1")))
        .startsWith("3 arrived")
        .endsWith("1 foreign");
  }

  @Test
  void aReplayedStampOfAnEarlierRunDoesNotDisturbTheText() {
    String old = Arrivals.lines(0, 1).strip();
    StampedRun run = new StampedRun(content -> content.setPattern(old + " and more"));

    assertThat(figures(run.read(List.of(run.message(5))))).startsWith("1 arrived, 0 corrupt");
  }

  @Test
  void rulesCountEachMessageOfAJoinedLineAndNeverMatchInAStamp() {
    StampedRun run =
        new StampedRun(content -> content.setPattern("(\"card=\\\"\", seq, \"\\\"\")"))
            .judgedBy(List.of("card=\"[12]\"", "[0-9a-v]{16}"), List.of("relay"));
    List<String> sent = run.messages(6);

    SightingTotals totals =
        run.read(
            List.of(PipelineSteps.wrapped(String.join("\n", sent.subList(0, 5))), sent.get(5)));

    assertThat(List.of(totals.getArrivals(), totals.getForbidden(), totals.getUnmatched()))
        .containsExactly(6L, 2L, 1L);
  }

  @Test
  void rulesSeeEveryLineOfATextAndEveryFieldOfARecord() {
    StampedRun run =
        StampedRun.ofPreset("java-stacktrace").judgedBy(List.of("^Request|secret"), List.of());

    assertThat(run.read(run.message(0).lines().toList()).getForbidden()).isEqualTo(1);
    assertThat(run.record("> " + run.message(1), "harmless").getForbidden()).isEqualTo(1);
    assertThat(run.record("> " + run.message(2), "a secret").getForbidden()).isEqualTo(2);
  }

  @Test
  void unstampedMessagesLookCutAtAUsualLimitOrWithinTheirStamp() {
    StampedRun run = new StampedRun(content -> content.setSize("1100..3000"));
    List<String> lines = new ArrayList<>(List.of("a short line", "x".repeat(700)));
    run.messages(5).forEach(message -> lines.add(message.substring(0, 1024)));
    lines.add("text " + stamp(run.message(9)).substring(0, 20));

    SightingTotals totals = run.read(lines);

    assertThat(List.of(totals.getForeign(), totals.getCut())).containsExactly(8L, 6L);
  }

  private static String through(String preset, UnaryOperator<String> pipeline) {
    StampedRun run = StampedRun.ofPreset(preset);
    return figures(run.read(run.messages(100).stream().map(pipeline).toList()));
  }

  private static String stamp(String message) {
    return STAMP.matcher(message).results().map(MatchResult::group).findFirst().orElseThrow();
  }

  private static String figures(SightingTotals totals) {
    return "%d arrived, %d corrupt, %d not judged, %d foreign"
        .formatted(
            totals.getArrivals(), totals.getCorrupt(), totals.getNotJudged(), totals.getForeign());
  }
}
