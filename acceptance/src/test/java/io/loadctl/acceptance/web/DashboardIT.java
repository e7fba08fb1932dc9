package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

@Slow
class DashboardIT {
  private static final String MARKUP = "<img/src=x/onerror=alert(1)>";
  private static final String RATE_CHART =
      "return document.querySelector('[aria-label=Rate] canvas').toDataURL()";

  @TempDir static Path directory;
  private static Browser browser;
  private static OperatorApi fleet;

  @BeforeAll
  static void start() {
    browser = new Browser(directory);
    fleet = new OperatorApi(directory, "node-2", MARKUP);
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
    if (fleet != null) {
      fleet.close();
    }
  }

  @AfterEach
  void noMarkupBecameAnElementAndNothingWentWrong() {
    assertThat(browser.script("return document.querySelectorAll('main img').length")).isEqualTo(0L);
    assertThat(browser.console()).isEmpty();
  }

  @Test
  void aRunIsStartedFromTheFormWatchedAdjustedStoppedAndItsReportOpened() throws Exception {
    signIn();
    browser.press("New run");
    browser.type("pattern", "(\"" + MARKUP + " \" seq)");
    browser.awaitText("#key-pattern-error", "column");
    browser.type("pattern", "(\"" + MARKUP + " \", seq)");
    browser.type("target", fleet.receiver.url());
    browser.type("rate", "30");
    browser.type("duration", "5m");
    browser.type("name", "from-the-form");
    browser.awaitText(".beside", "--name from-the-form");
    assertThat(browser.text("#preview")).startsWith(MARKUP + " ");
    Looks.check(browser, "dashboard-new");
    browser.press("Start run");

    browser.awaitText("h1", "Sending, 0:0");
    Object first = browser.script(RATE_CHART);
    browser.until("the chart to move", () -> !browser.script(RATE_CHART).equals(first));
    browser.find("[name=rate]").sendKeys("300", Keys.ENTER);
    browser.until(
        "the new rate in the chart",
        () -> {
          browser.find(".plot[aria-label=Rate]").sendKeys(Keys.END);
          return browser.text(".plot .tip").matches("(?s).*planned\\s+300/s.*");
        });
    Looks.check(browser, "dashboard-live");
    browser.press("Runs");
    browser.awaitText("main", "Now");
    Looks.check(browser, "dashboard-runs");
    browser.press("from-the-form");
    browser.press("Stop");
    browser.awaitText(".eyebrow", "STOPPED");

    JsonNode report = fleet.get("/runs/from-the-form");
    long sent = report.at("/totals/sent").asLong();
    Path file = directory.resolve(report.get("id").asText() + ".html");
    browser.press("HTML");
    browser.until("the download", () -> Files.exists(file) && Files.size(file) > 0);
    browser.open(file);
    assertThat(browser.figure("sent")).isEqualTo(String.format(Locale.ROOT, "%,d", sent));
    assertThat(browser.text(".heat + .part")).contains(MARKUP);
    assertThat(browser.text("pre")).contains(MARKUP);
    browser.until(
        "every message",
        () ->
            fleet.receiver.messages().stream().filter(line -> line.startsWith(MARKUP)).count()
                == sent);
  }

  @Test
  void theFleetIsShownOnlyToWhoeverHasTheOperatorsToken() throws IOException {
    signIn();
    browser.press("Fleet");
    browser.press("Sign out");
    browser.find("#token").sendKeys(OperatorApi.AGENT_TOKEN, Keys.ENTER);
    browser.awaitText("main", "This is not the operator's token");
    Looks.check(browser, "dashboard-sign-in");
    assertThat(browser.console()).isNotEmpty().allMatch(line -> line.contains("401"));

    browser.find("#token").sendKeys(OperatorApi.TOKEN, Keys.ENTER);
    browser.awaitText("main", "node-2");
    assertThat(browser.figure("agents")).isEqualTo("2");
    assertThat(browser.text("tbody")).contains(MARKUP);
    Looks.check(browser, "dashboard-fleet");
  }

  @Test
  void aRefusedStartKeepsTheFormAndSaysWhy() {
    signIn();
    browser.press("New run");
    browser.type("target", fleet.receiver.url());
    browser.type("agents", "40");
    browser.press("Start run");

    browser.awaitText(".beside .notice", "40");
    assertThat(browser.find("[name=agents]").getDomProperty("value")).isEqualTo("40");
    assertThat(browser.console()).singleElement().asString().contains("409");
  }

  @Test
  void aScheduleShowsItsTrendAndItsRunsCanBeCompared() throws Exception {
    putSchedule(2000);
    fleet.awaitState(fleet.started(fleet.call("POST", "/schedules/nightly/run", "")), "completed");
    putSchedule(200);
    signIn();
    browser.press("Schedules");
    browser.press("Pause");
    browser.awaitText("tbody", "paused");
    Looks.check(browser, "dashboard-schedules");
    browser.press("Run now");
    browser.awaitText(".eyebrow", "PASSED");

    browser.press("Schedules");
    browser.press("nightly");
    browser.awaitText("main", "Compare");
    Looks.check(browser, "dashboard-schedule");
    browser.find(".plot[aria-label=Rate]").sendKeys(Keys.END);
    double rate = fleet.get("/runs/latest").at("/totals/rate").asDouble();
    assertThat(Double.parseDouble(browser.text(".tip b").replace("/s", "")))
        .isCloseTo(rate, within(0.5));

    browser.press("Compare");
    browser.awaitText("main", "What differs");
    assertThat(browser.text("main")).contains("rate\t2000\t200");
    Looks.check(browser, "dashboard-compare");
  }

  private static void putSchedule(int rate) throws Exception {
    String body =
        "{'cron': '0 2 1 1 *', 'spec': " + fleet.spec("'count': 200, 'rate': " + rate) + "}";
    assertThat(fleet.call("PUT", "/schedules/nightly", body).status()).isEqualTo(200);
  }

  /** As the link that {@code start --ui} prints does. */
  private static void signIn() {
    browser.open(fleet.url() + "/healthz");
    browser.script("sessionStorage.clear()");
    browser.open(fleet.url() + "/#token=" + OperatorApi.TOKEN);
    browser.awaitText("h1", "Runs");
    assertThat(browser.url()).doesNotContain(OperatorApi.TOKEN);
  }
}
