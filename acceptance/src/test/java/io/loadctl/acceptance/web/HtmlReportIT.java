package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.export.ReportFiles;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.MalformedDelivery;
import io.loadctl.proto.v1.MalformedTotals;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

@Slow
class HtmlReportIT {
  private static final String MARKUP = "</script><!--<img src=x onerror=alert(1)><b>&amp;\"'";

  /** The columns of the heat map's first row that have the colour of "over 50% short". */
  private static final String WORST_CELLS =
      """
      const canvas = document.querySelector(".heat canvas");
      const red = (t) => canvas.getContext("2d").getImageData((t + 0.4) * canvas.width / 60, 8, 1, 1).data;
      return [...Array(60).keys()].filter((t) => red(t)[0] > 150 && red(t)[1] < 60).join();
      """;

  @TempDir static Path directory;
  private static Browser browser;

  @BeforeAll
  static void startBrowser() {
    browser = new Browser(directory);
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @AfterEach
  void nothingWasLoadedAndNothingWentWrong() {
    assertThat((List<?>) browser.script("return performance.getEntriesByType('resource')"))
        .isEmpty();
    assertThat(browser.console()).noneMatch(line -> !line.contains("willReadFrequently"));
  }

  @Test
  void aGoodRunSaysSoFirst() throws IOException {
    open(MadeUp.good());

    assertThat(browser.text("main")).startsWith("PASSED");
    assertThat(browser.text("h1"))
        .isEqualTo("All 1,800,000 messages were sent on time and arrived");
    assertThat(browser.figure("sent")).isEqualTo("1,800,000");
    assertThat(browser.figure("lost")).isEqualTo("0");
    assertThat(browser.text("pre"))
        .contains("loadctl start --agents 6", "--seed 7", "--rate 30000");
    Looks.check(browser, "report-good");
  }

  @Test
  void laterChecksAreListedNewestFirst() throws IOException {
    RunReport.Builder report = MadeUp.good().toBuilder();
    Delivery.Builder seen = Delivery.newBuilder().setObserver("file:export.csv").setExpected(900);
    report
        .addChecksBuilder()
        .setCheckedAt("2026-10-01T08:00:00Z")
        .setCheckedBy("ada")
        .setVerdict("100 messages never arrived")
        .setDelivery(seen.setReceived(800));
    report
        .addChecksBuilder()
        .setCheckedAt("2026-10-02T08:00:00Z")
        .setCheckedBy(MARKUP)
        .setPassed(true)
        .setVerdict("every message was sent as planned, and all arrived")
        .setDelivery(seen.setReceived(900));
    open(report.build());

    assertThat(browser.text("main"))
        .containsSubsequence(
            "Checks after the run", MARKUP, "900 of 900", "by ada", "800 of 900", "never arrived");
    Looks.check(browser, "report-checks");
  }

  @Test
  void aLossyRunShowsWhatWasLostWhenAndByWhom() throws IOException {
    open(MadeUp.lossy());

    assertThat(browser.text("main"))
        .startsWith("FAILED")
        .contains("Sent by node-3 (54,000)", "connection reset by peer");
    assertThat(browser.figure("lost")).isEqualTo("54,000");
    assertThat(browser.text(".thresholds li")).contains("rate>=99%", "90.62%");
    assertThat(browser.text(".events")).contains("0:42", "the target stopped keeping up");
    Looks.check(browser, "report-lossy");
  }

  @Test
  void aDrillShowsArrivalsBacklogOutagesClassesRequestsAndAnySeries() throws IOException {
    RunReport.Builder report = MadeUp.good().toBuilder();
    for (TimelineRow.Builder row : report.getTimelineBuilderList()) {
      long dead = row.getT() >= 10 && row.getT() < 25 ? row.getT() - 9 : 0;
      row.setArrived(dead > 0 ? 0 : row.getSent()).setBacklog(dead * 30_000);
    }
    report.getTimelineBuilder(1).putSeries("depth", 42);
    report
        .addSeriesBuilder()
        .setName("depth")
        .setKey("depth")
        .setMerge("max")
        .putLabels("q", MARKUP);
    report.addEventsBuilder().setKind("outage").setT(9.99).setUntil(25).setText("nothing arrived");
    report.getTotalsBuilder().setRequests(900).setRetries(3).setWireBytes(2_000_000);
    report.getAckMsBuilder().setP99(12);
    report
        .getDeliveryBuilder()
        .setSilenceS(15)
        .setCatchUpS(9)
        .addOutagesBuilder()
        .setT(9.99)
        .setSilenceS(15)
        .setCatchUpS(9);
    for (String name : List.of("user.debug", "user.err")) {
      DeliveryPart.Builder part = DeliveryPart.newBuilder().setName(name).setSent(8);
      report.getDeliveryBuilder().putPriorities(name, part.setReceived(6).setLost(2).build());
    }
    open(report.build());

    assertThat(browser.figure("silence")).isEqualTo("15 s");
    assertThat(browser.figure("ack")).isEqualTo("12 ms");
    assertThat(browser.text("main"))
        .contains("0:10–0:25", "Backlog", "0:10\t15 s\t0\t9 s", "user.debug\t8\t6\t2\t25%", MARKUP)
        .contains("3 repeated", "2 MB on the wire");
    assertThat(browser.text(".legend")).contains("arrived").doesNotContain("received");
    browser.find(".plot[aria-label=depth]").sendKeys(Keys.HOME);
    assertThat(browser.text("[aria-label=depth] .tip")).endsWith("–");
    browser.find(".plot[aria-label=depth]").sendKeys(Keys.ARROW_RIGHT);
    assertThat(browser.text("[aria-label=depth] .tip")).contains("42");
    Looks.check(browser, "report-drill");
  }

  @Test
  void theLatencyOfThePipelineOurOwnDelayAndMalformedMessagesAreShownUnderLongNames()
      throws IOException {
    RunReport.Builder report = MadeUp.good().toBuilder().setName("soak_".repeat(25));
    report.addWatchedBuilder().setWhat("cgroup:/" + "system.slice/".repeat(8)).setCores(1.5);
    report
        .getTotalsBuilder()
        .putMalformed(
            "invalid-utf8", MalformedTotals.newBuilder().setSent(18_000).setFailed(7).build());
    Delivery.Builder seen = report.getDeliveryBuilder().setReceived(1_782_000);
    seen.getPipelineLatencyMsBuilder().setP50(2).setP99(9).setMax(11);
    seen.getObserverDelayMsBuilder().setP99(3);
    seen.putMalformed(
        "invalid-utf8",
        MalformedDelivery.newBuilder()
            .setSent(18_000)
            .setReceived(17_000)
            .setChanged(16_000)
            .build());
    open(report.build());

    assertThat(browser.figure("pipeline")).isEqualTo("9 ms");
    assertThat(browser.text("main"))
        .contains("100% of good sent", "Up to 3 ms of the latency's p99")
        .contains("invalid-utf8\t18,000\t7\t0\t17,000\t16,000");
    Looks.check(browser, "report-malformed");
  }

  @Test
  void eachPlaceHasARowWithWhatItWasToGetAndItsResult() throws IOException {
    RunReport.Builder report = MadeUp.good().toBuilder().setPassed(false);
    Delivery archive = place("archive", 1_800_000, 0, 0).clearExpect().build();
    Delivery siem = place("siem", 18_000, 180, 0).build();
    Delivery other = place(MARKUP, 18_000, 0, 7).build();
    report.setDelivery(siem.toBuilder().addAllObservers(List.of(archive, siem, other)));
    report.getThresholdsBuilder(1).setPassed(false).addMissedAt("siem");
    report.addThresholdsBuilder().setRule("unwanted==0").addMissedAt(MARKUP);
    open(report.build());

    assertThat(List.of("places", "lost", "unwanted").stream().map(browser::figure))
        .containsExactly("1 of 3", "180", "7");
    assertThat(browser.text("main").replaceAll("\\s+", " "))
        .contains(
            "archive file:/var/log/x passed everything 1,800,000 1,800,000 0 0",
            "siem file:/var/log/x failed loss==0 *.err 18,000 17,820 180 0",
            MARKUP + " file:/var/log/x failed unwanted==0 *.err 18,000 18,000 0 7",
            "user.err 18,000 18,000 of 18,000 17,820 of 18,000 1% missing 18,000 of 18,000",
            "1,782,000 of 1,782,000 none, as expected 7 unwanted",
            "at siem, which is to get only *.err");
    Looks.check(browser, "report-places");
  }

  private static Delivery.Builder place(String name, long expected, long lost, long unwanted) {
    DeliveryPart.Builder errors =
        DeliveryPart.newBuilder().setName("user.err").setSent(18_000).setExpected(18_000);
    DeliveryPart.Builder rest = DeliveryPart.newBuilder().setName("user.info").setSent(1_782_000);
    rest.setExpected(expected - 18_000).setReceived(expected - 18_000).setUnwanted(unwanted);
    return Delivery.newBuilder()
        .setPlace(name)
        .setObserver("file:/var/log/x")
        .setExpect("*.err")
        .setExpected(expected)
        .setReceived(expected - lost)
        .setLost(lost)
        .setUnwanted(unwanted)
        .putPriorities("user.err", errors.setReceived(18_000 - lost).setUnwanted(0).build())
        .putPriorities("user.info", rest.build());
  }

  @Test
  void aChartCanBeReadWithTheKeyboard() throws IOException {
    open(MadeUp.lossy());

    browser.find(".plot[aria-label=Rate]").sendKeys(Keys.END, Keys.ARROW_LEFT);

    assertThat(browser.text(".plot .tip").split("\\s+"))
        .containsExactly(
            "0:58", "sent", "137,500/s", "received", "137,500/s", "planned", "200,000/s");
  }

  @Test
  void theLastSecondThatHasALatencyIsDrawn() throws IOException {
    RunReport.Builder report = MadeUp.good().toBuilder();
    report.getTimelineBuilderList().stream()
        .skip(1)
        .forEach(row -> row.clearLatencyP50Ms().clearLatencyP99Ms().clearLatencyMaxMs());
    open(report.build());
    browser.awaitPaint();

    // The axes and the grid are grey.
    String colouredPixels =
        """
        const canvas = document.querySelector(".plot[aria-label=Latency] canvas");
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, i) => i % 4 === 0 && data[i + 3] > 200 && data[i + 2] - red > 80).length;
        """;
    assertThat((Long) browser.script(colouredPixels)).isPositive();
    browser.find(".plot[aria-label=Latency]").sendKeys(Keys.HOME, Keys.ARROW_RIGHT);
    assertThat(browser.text(".plot[aria-label=Latency] .tip"))
        .contains("0:01")
        .doesNotContain("ms");
  }

  @Test
  void theOneStragglerAmongAThousandAgentsIsNamedAndItsSecondsStandOut() throws IOException {
    open(MadeUp.thousandAgents());

    assertThat(browser.text(".names").lines()).containsExactly("node-737", "999 others");
    assertThat(browser.script(WORST_CELLS)).isEqualTo("30,31,32,33,34");
    Looks.check(browser, "report-1000");

    browser.find("[type=search]").sendKeys("node-512");
    assertThat(browser.text(".heat + .part tbody").lines())
        .singleElement()
        .asString()
        .startsWith("node-512");
  }

  @Test
  void aRunThatNeverBeganHasItsReasonAndNoEmptyCharts() throws IOException {
    open(MadeUp.neverStarted());

    assertThat(browser.text("main"))
        .contains("connection refused")
        .doesNotContain("Rate", "Agents");
    Looks.check(browser, "report-never");
  }

  @Test
  void aCommandInAVerdictIsSetAsCode() throws IOException {
    open(MadeUp.good().toBuilder().setVerdict("it is left to `loadctl verify <RUN>`").build());

    assertThat(browser.text("h1")).isEqualTo("It is left to loadctl verify <RUN>");
    assertThat(browser.text("h1 code")).isEqualTo("loadctl verify <RUN>");
  }

  @Test
  void markupInAnyTextStaysText() throws IOException {
    RunReport.Builder report = MadeUp.lossy().toBuilder().setName(MARKUP).setVerdict(MARKUP);
    report.getAgentsBuilder(3).setName(MARKUP);
    report.getErrorsBuilder(0).setText(MARKUP);
    report.getEventsBuilder(0).setText(MARKUP);
    report.getSpecBuilder().getStreamsBuilder(0).getContentBuilder().setPattern(MARKUP);
    open(report.build());
    browser.find("summary").click();

    for (String place : List.of("h1", ".eyebrow", ".events", ".names", ".heat + .part", ".facts")) {
      assertThat(browser.text(place)).as(place).contains(MARKUP);
    }
    assertThat(browser.script("return document.title")).asString().startsWith(MARKUP);
    assertThat(browser.script("return document.images.length")).isEqualTo(0L);
  }

  @Test
  void whereScriptsAreBlockedTheVerdictAndTotalsRemain() throws IOException {
    Path file = directory.resolve("blocked.html");
    ReportFiles.write(file, MadeUp.lossy().toBuilder().setVerdict(MARKUP).build());
    browser.allowScripts(false);
    browser.open(file);
    browser.allowScripts(true);

    assertThat(browser.text("main"))
        .contains("lossy: failed", MARKUP, "lost\t54,000", "missed: 90.62%");
    assertThat(Files.readString(file)).contains("Copyright (c)", "Leon Sorokin");
  }

  @Test
  void aCapacitySearchShowsLatencyAndLossAgainstRate() throws IOException {
    Path file = directory.resolve("capacity.html");
    ReportFiles.write(file, MadeUp.capacity());
    browser.open(file);
    browser.awaitPaint();

    assertThat(browser.text("h1")).startsWith("The capacity is 100,000/s: the target was");
    assertThat(browser.figure("capacity")).isEqualTo("100,000/s");
    assertThat(browser.figure("miss")).isEqualTo("110,000/s");
    assertThat(browser.text("pre")).contains("--rate 100000");
    Looks.check(browser, "report-capacity");
    browser.find(".plot[aria-label=Loss]").sendKeys(Keys.END);
    assertThat(browser.text("[aria-label=Loss] .tip")).contains("160,000/s", "37.5%");
  }

  private static void open(RunReport report) throws IOException {
    Path file = directory.resolve("report.html");
    ReportFiles.write(file, report);
    browser.open(file);
    browser.awaitPaint();
  }
}
