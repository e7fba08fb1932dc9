package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Prometheus;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

/**
 * One real run, read in every form. One of its two targets is the observer and the other is not, so
 * exactly what the other one counts is lost.
 */
@Slow
class AgreementIT {
  private static final long SENT = 6001;

  @TempDir static Path home;
  private static Child start;
  private static String dashboard;
  private static JsonNode report;
  private static long lost;

  @BeforeAll
  static void run() throws IOException {
    String observer = "tcp://127.0.0.1:" + Ports.free();
    try (Receiver elsewhere = Receiver.tcp().keeping()) {
      String line =
          "start --ui --quiet --agents 2 --rate 3k --count %s --drain 3s --target %s --target %s --verify %s"
                  .formatted(SENT, observer, elsewhere.url(), observer)
              + " --report run.json --report run.html --report run.csv --report run.xml";
      start = new Loadctl(home).start(line.split(" "));
      start.awaitOutput("until Ctrl-C");
      lost = elsewhere.messages().stream().filter(message -> message.contains(" lcd")).count();
    }
    dashboard = find("dashboard: (\\S+)", start.err()).group(1);
    report = new ObjectMapper().readTree(home.resolve("run.json").toFile());
  }

  @AfterAll
  static void ctrlCEndsTheDashboardWithTheRunsExitCode() {
    try (Child command = start) {
      // Not INT, which a build that was started in the background ignores.
      command.signal("TERM");
      assertThat(command.finish().exit()).isEqualTo(3);
    }
  }

  @Test
  void theJsonHasWhatReallyHappened() {
    assertThat(lost).isBetween(1L, SENT - 1);
    assertThat(report.at("/totals/sent").asLong()).isEqualTo(SENT);
    assertThat(report.at("/delivery/lost").asLong()).isEqualTo(lost);
    assertThat(report.at("/delivery/received").asLong()).isEqualTo(SENT - lost);
  }

  @Test
  void theTerminalAgrees() {
    assertThat(start.out())
        .startsWith("FAILED  " + report.get("verdict").asText())
        .containsPattern(
            "sent +6,001 +" + count(Math.round(report.at("/totals/rate").asDouble())) + "/s")
        .containsPattern("received +" + count(SENT - lost) + " +" + count(lost) + " lost");
  }

  @Test
  void theHtmlFileAndTheDashboardAgreeWithTheTerminalToTheDigit() throws IOException {
    String rate = find("sent +\\S+ +(\\S+/s)", start.out()).group(1);
    String p99 = find("latency .* p99 (\\S+ m?s)", start.out()).group(1);
    String id = report.get("id").asText();
    try (Browser browser = new Browser(home)) {
      Runnable agrees =
          () -> {
            browser.awaitText(".eyebrow", "FAILED");
            assertThat(browser.text("h1")).isEqualToIgnoringCase(report.get("verdict").asText());
            assertThat(List.of("sent", "received", "lost", "rate", "p99"))
                .map(browser::figure)
                .containsExactly("6,001", count(SENT - lost), count(lost), rate, p99);
          };
      browser.open(home.resolve("run.html"));
      agrees.run();
      browser.open(dashboard);
      browser.press(id);
      agrees.run();
      Looks.check(browser, "ui-lossy");
      assertThat(browser.console()).isEmpty();
    }
  }

  @Test
  void theCsvsRowsAddUpToTheTotals() throws IOException {
    List<List<String>> rows =
        Files.readAllLines(home.resolve("run.csv")).stream()
            .map(line -> List.of(line.split(",", -1)))
            .toList();

    assertThat(rows).hasSize(1 + report.get("timeline").size());
    for (String path : countPaths()) {
      int column = rows.get(0).indexOf(path.substring(path.lastIndexOf('/') + 1));
      assertThat(rows.stream().skip(1).mapToLong(row -> Long.parseLong(row.get(column))).sum())
          .as(path)
          .isEqualTo(report.at(path).asLong());
    }
  }

  @Test
  void theJunitFileHasTheCountsAndACaseForEachThreshold() throws Exception {
    Document xml =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(home.resolve("run.xml").toFile());
    XPath xpath = XPathFactory.newInstance().newXPath();

    for (String path : countPaths()) {
      String name = path.substring(1).replace('/', '.');
      assertThat(xpath.evaluate("//property[@name='" + name + "']/@value", xml))
          .isEqualTo(report.at(path).asText());
    }
    assertThat(xpath.evaluate("count(//testcase)", xml))
        .isEqualTo("" + report.get("thresholds").size());
    for (JsonNode threshold : report.get("thresholds")) {
      String test = "//testcase[@name='" + threshold.get("rule").asText() + "']";
      assertThat(xpath.evaluate(test + "/system-out", xml))
          .isEqualTo(threshold.get("detail").asText());
      assertThat(xpath.evaluate("not(" + test + "/failure)", xml))
          .isEqualTo(threshold.get("passed").asText());
    }
    assertThat(xpath.evaluate("count(//testcase[@name='loss==0']/failure)", xml)).isEqualTo("1");
  }

  @Test
  void theMetricsAgree() throws IOException {
    Map<String, Double> samples =
        Prometheus.scrape(URI.create(dashboard).getPort()).linted().samples();

    assertThat(samples)
        .containsEntry("loadctl_messages_planned_total", (double) SENT)
        .containsEntry("loadctl_messages_sent_total", (double) SENT)
        .containsEntry("loadctl_messages_received_total", (double) (SENT - lost))
        .containsEntry("loadctl_messages_lost_total", (double) lost)
        .containsEntry("loadctl_sent_bytes_total", report.at("/totals/bytes").asDouble())
        .containsEntry("loadctl_runs_finished_total{result=\"failed\"}", 1.0);
  }

  private static List<String> countPaths() {
    return List.of(
        "/totals/planned",
        "/totals/sent",
        "/totals/failed",
        "/totals/skipped",
        "/totals/bytes",
        "/delivery/received",
        "/delivery/lost");
  }

  private static MatchResult find(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .findFirst()
        .orElseThrow(() -> new AssertionError("no " + regex + " in:\n" + text));
  }

  private static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
