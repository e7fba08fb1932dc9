package io.loadctl.coordinator.export;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReportFilesTest {
  private static final RunReport MISSED =
      RunReport.newBuilder()
          .setFormatVersion(1)
          .setId("r1")
          .setName("nightly \"<&>\"")
          .setState("completed")
          .setVerdict("a bell \u0007 rang ]]>")
          .setTotals(Totals.newBuilder().setSent(12_000_000_000L).setRate(2e7))
          .addTimeline(
              TimelineRow.newBuilder().setPlanned(5).setSent(4).setLagMaxMs(1e-4).setLost(0))
          .addThresholds(ThresholdResult.newBuilder().setRule("rate>=99%").setPassed(true))
          .addThresholds(ThresholdResult.newBuilder().setRule("p99<1s").setDetail("2 s"))
          .build();

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"run.json", "RUN.JSON", "run.html"})
  void aReportReadsBackAsItWas(String name) throws IOException {
    assertThat(ReportFiles.read(written(name, MISSED))).isEqualTo(MISSED);
  }

  @Test
  void aReportThatPowerShellRedirectedReadsTheSame() throws IOException {
    Path file = written("run.json", MISSED);
    Files.writeString(file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n"), UTF_16LE);

    assertThat(ReportFiles.read(file)).isEqualTo(MISSED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "t,planned,sent|this is not a run's report",
        "{\"format_version\": 1, \"capacity\": 5}|this is not a run's report",
        "{\"format_version\": 1, \"state\": \"comp|line 1: ",
        "{\"format_version\": 2, \"state\": \"failed\"}|its format 2 needs a newer loadctl"
      })
  void whatIsNoReportIsRefusedInWords(String text, String problem) throws IOException {
    Path file = Files.writeString(directory.resolve("run.json"), text);

    assertThatThrownBy(() -> ReportFiles.read(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(file + ": " + problem);
  }

  @Test
  void csvHasTheTimelinesFieldsAndLeavesWhatIsUnknownEmpty() throws IOException {
    assertThat(Files.readAllLines(written("run.csv", MISSED)))
        .containsExactly(
            "t,planned,sent,bytes,failed,skipped,lag_max_ms,received,lost,latency_p50_ms,latency_p99_ms,latency_max_ms",
            "0,5,4,0,0,0,0.0001,,0,,,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1", "\t1"})
  void noCellIsAFormula(String reason) throws IOException {
    Path file = directory.resolve("capacity.csv");
    CapacityStep step = CapacityStep.newBuilder().setReason(reason + ",\"x\"").build();

    ReportFiles.write(file, CapacityReport.newBuilder().addSteps(step).build());

    assertThat(Files.readAllLines(file).get(1))
        .startsWith("0,false,\"'" + reason + ",\"\"x\"\"\",");
  }

  @Test
  void theCsvOfASearchForCapacityHasEachQuerysFigures() throws IOException {
    CapacityReport.Builder search = CapacityReport.newBuilder();
    search
        .addStepsBuilder()
        .addQueriesBuilder()
        .setName("needle")
        .getLatencyMsBuilder()
        .setP99(12.5);
    search.addStepsBuilder().addQueriesBuilder().setName("needle").setFailed(7);
    Path file = directory.resolve("capacity.csv");

    ReportFiles.write(file, search.build());

    List<List<String>> rows =
        Files.readAllLines(file).stream().map(line -> List.of(line.split(",", -1))).toList();
    int p99 = rows.get(0).indexOf("queries.needle.latency_ms.p99");
    int failed = rows.get(0).indexOf("queries.needle.failed");
    assertThat(rows.subList(1, 3))
        .map(row -> row.get(p99) + "/" + row.get(failed))
        .containsExactly("12.5/0", "/7");
  }

  @Test
  void junitKeepsLineBreaksAndReplacesWhatXmlForbids() throws Exception {
    RunReport.Builder report = MISSED.toBuilder().clearThresholds();
    report
        .addThresholdsBuilder()
        .setRule("lost==0")
        .setDetail("a\r\n\tb \0 \uFFFF \uD800 \uD83D\uDD14");
    Path xml = written("run.xml", report.build());

    String read = "a\r\n\tb \uFFFD \uFFFD \uFFFD \uD83D\uDD14";
    assertThat(xpath(xml, "//failure/@message")).isEqualTo(read);
    assertThat(xpath(xml, "//testcase/system-out")).isEqualTo(read);
  }

  @Test
  void anInconclusiveRuleIsSkippedInJunitAndNotMetInThePage() throws Exception {
    RunReport.Builder report = MISSED.toBuilder().clearThresholds();
    report
        .addThresholdsBuilder()
        .setRule("p99")
        .setPassed(true)
        .setInconclusive(true)
        .setDetail("inconclusive");

    assertThat(xpath(written("run.xml", report.build()), "//testcase[skipped]/@name"))
        .isEqualTo("p99");
    assertThat(written("run.html", report.build())).content().contains("<td>inconclusive</td>");
  }

  @Test
  void junitHasACaseForEachThreshold() throws Exception {
    Path xml = written("run.xml", MISSED);

    assertThat(xpath(xml, "count(//testcase)")).isEqualTo("2");
    assertThat(xpath(xml, "//testsuite/@failures")).isEqualTo("1");
    assertThat(xpath(xml, "//testcase[failure]/@name")).isEqualTo("p99<1s");
    assertThat(xpath(xml, "//failure/@message")).isEqualTo("2 s");
    assertThat(xpath(xml, "//failure")).isEqualTo("a bell \uFFFD rang ]]>");
    assertThat(xpath(xml, "//testsuite/@name")).isEqualTo("loadctl.nightly \"<&>\"");
    assertThat(xpath(xml, "//property[@name='totals.sent']/@value")).isEqualTo("12000000000");
    assertThat(xpath(xml, "//property[@name='totals.rate']/@value")).isEqualTo("20000000");
    assertThat(xpath(xml, "count(//property[starts-with(@name, 'delivery')])")).isEqualTo("0");
  }

  @ParameterizedTest
  @CsvSource({
    "failed,false,error",
    "stopped,false,failure",
    "running,false,skipped",
    "completed,true,system-out"
  })
  void junitIsGreenOnlyForARunThatPassed(String state, boolean passed, String child)
      throws Exception {
    Path xml =
        written(
            "run.xml",
            MISSED.toBuilder().clearThresholds().setState(state).setPassed(passed).build());

    assertThat(xpath(xml, "name(//testcase[@name='run']/*)")).isEqualTo(child);
  }

  @ParameterizedTest
  @CsvSource({"target,100,system-out", "target,0,failure", "'',100,error"})
  void aCapacitySearchIsOneCase(String limitedBy, double capacity, String child) throws Exception {
    Path xml = directory.resolve("capacity.xml");

    ReportFiles.write(
        xml, CapacityReport.newBuilder().setLimitedBy(limitedBy).setCapacity(capacity).build());

    assertThat(xpath(xml, "name(//testcase[@name='capacity']/*)")).isEqualTo(child);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "run.pdf|end its name in .json, .html, .csv or .xml",
        "nowhere/run.json|cannot write there: no such file or directory",
        "folder.json|this is a directory"
      })
  void aBadPathIsRefusedBeforeTheRun(String name, String problem) throws IOException {
    Files.createDirectory(directory.resolve("folder.json"));

    assertThatThrownBy(() -> ReportFiles.check(directory.resolve(name)))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("--report " + directory.resolve(name) + ": " + problem);
  }

  @Test
  void checkingTouchesNoOlderReportAndLeavesNothingBehind() throws IOException {
    Path older = Files.writeString(directory.resolve("run.json"), "older");

    ReportFiles.check(older);
    ReportFiles.check(directory.resolve("new.html"));

    assertThat(older).hasContent("older");
    assertThat(directory.toFile().list()).containsExactly("run.json");
  }

  @Test
  void aLinkIsFollowedAndStays() throws IOException {
    Path real = Files.writeString(directory.resolve("real.csv"), "older");
    Files.createSymbolicLink(directory.resolve("link.csv"), real);

    assertThat(written("link.csv", MISSED)).isSymbolicLink();
    assertThat(real).content().startsWith("t,planned");
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("real.csv", "link.csv");
  }

  private Path written(String name, RunReport report) throws IOException {
    ReportFiles.write(directory.resolve(name), report);
    return directory.resolve(name);
  }

  private static String xpath(Path xml, String expression) throws Exception {
    return XPathFactory.newInstance()
        .newXPath()
        .evaluate(
            expression,
            DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(xml.toFile()));
  }
}
