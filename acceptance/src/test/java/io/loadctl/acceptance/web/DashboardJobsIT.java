package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** An operator's ordinary jobs, and the slips that go with them. */
@Slow
class DashboardJobsIT {
  private static final String LONG_NAME = "nightly-soak-of-the-central-collector-eu";
  private static final String SINK = "tcp://127.0.0.1:" + Ports.free();

  /** The next request that starts a run reaches the coordinator, and its answer is lost. */
  private static final String LOSE_AN_ANSWER =
      """
      const real = fetch;
      window.fetch = async (url, options) => {
        const answer = await real(url, options);
        if (!url.includes("run_id")) return answer;
        window.fetch = real;
        throw new TypeError("lost");
      };
      """;

  private static final String FILLED_FIELDS =
      """
      return [...document.querySelectorAll("form [name]")]
        .filter((e) => e.checkVisibility() && (e.type === "checkbox" ? e.checked : e.value))
        .map((e) => e.name)
      """;

  private static Browser browser;
  private static OperatorApi api;
  private static Fleet fleet;

  @BeforeAll
  static void start(@TempDir Path directory) {
    browser = new Browser(directory);
    api = new OperatorApi(directory, "plain");
    fleet = api.fleet;
    fleet.agent("labelled", "--label a=1 --label b=2");
    fleet.start("sink --name the-sink --allow-faults --listen " + SINK).awaitOutput("joined");
    fleet.ready();
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
    if (api != null) {
      api.close();
    }
  }

  @BeforeEach
  void signIn() {
    browser.look(Browser.DESKTOP, "light");
    browser.open(api.url() + "/healthz");
    browser.script("sessionStorage.clear()");
    browser.open(api.url() + "/#token=" + OperatorApi.TOKEN);
    browser.awaitText("h1", "Runs");
  }

  @AfterEach
  void noScriptFailed() throws Exception {
    api.call("POST", "/stop-all", "");
    assertThat(browser.console()).noneMatch(line -> line.contains("Uncaught"));
  }

  @Test
  void whatWasTypedOutlivesAFailedRunAndAReloadAndRunAgainFillsItIn() {
    String closed = "tcp://127.0.0.1:" + Ports.free();
    browser.press("New run");
    browser.type("target", closed);
    browser.type("name", "typed");
    browser.press("Start run");
    browser.awaitText(".eyebrow", "FAILED");

    browser.script("history.back()");
    assertThat(value("target")).isEqualTo(closed);
    browser.reload();
    assertThat(value("name")).isEqualTo("typed");

    browser.press("Reset");
    assertThat(value("target")).isEmpty();
    browser.open(api.url() + "/#/runs/typed");
    browser.press("Run again");
    assertThat(List.of(value("target"), value("name"))).containsExactly(closed, "typed");
    browser.awaitText(".beside pre", "--name typed");
  }

  @Test
  void theCommandThatRepeatsARunSendsFromTheFleet() throws Exception {
    browser.open(api.url() + "/#/runs/" + finishedRun("'name': 'repeated', 'count': 10"));
    browser.awaitText(".command pre", "loadctl start");

    ProcessBuilder repeat = fleet.command(Fleet.words(browser.text(".command pre").substring(8)));
    repeat.environment().remove("LOADCTL_COORDINATOR");
    assertThat(Child.run(repeat).exit()).isZero();
    assertThat(api.get("/runs?name=repeated")).hasSize(2);
    assertThat(api.call("GET", "/runs/repeated/report.html", "").body())
        .contains("loadctl start --coordinator " + fleet.addresses());
  }

  @Test
  void enterStartsNothingAndNeitherADoubleClickNorALostAnswerStartsTwoRuns() throws Exception {
    browser.press("New run");
    browser.type("target", api.receiver.url());
    browser.type("name", "once");
    browser.find("[name=name]").sendKeys(Keys.ENTER);
    browser.awaitText(".beside pre", "--name once");
    assertThat(api.get("/runs?name=once")).isEmpty();
    browser.script(LOSE_AN_ANSWER);
    browser.press("Start run");
    browser.awaitText(".beside .notice", "does not answer");
    browser.doubleClick("Start run");
    browser.awaitText(".eyebrow", "once");
    assertThat(api.get("/runs?name=once")).hasSize(1);

    putSchedule("pressed", "@yearly", "'count': 10");
    browser.open(api.url() + "/#/schedules/pressed");
    browser.script(LOSE_AN_ANSWER);
    browser.press("Run now");
    browser.awaitText("main .notice", "does not answer");
    browser.doubleClick("Run now");
    browser.awaitText(".eyebrow", "pressed");
    assertThat(api.get("/runs?schedule=pressed")).hasSize(1);
  }

  @Test
  void anErrorIsShownWholeAtItsFieldUntilItIsMended() throws Exception {
    browser.press("New run");
    browser.type("rate", "fast");
    browser.awaitText("#key-rate-error", "fast");
    assertThat(browser.find("[name=rate]").getDomAttribute("aria-invalid")).isEqualTo("true");
    browser.press("Start run");
    browser.awaitText(".beside .notice", "target: a run on a fleet needs one");

    browser.type("rate", "5");
    browser.type("pattern", "(\"" + "a long text ".repeat(9) + "\" !, seq)");
    browser.awaitText("#key-pattern-error mark", "!");
    assertThat(browser.text("#key-rate-error") + browser.text(".beside .notice")).isEmpty();
    Looks.check(browser, "dashboard-error");

    browser.find("[name=preset]").sendKeys("sshd");
    browser.awaitText(".beside pre", "--preset sshd");
    assertThat(browser.script("return document.querySelectorAll('[aria-invalid]').length"))
        .isEqualTo(0L);
    assertThat(
            browser.script(
                "return [...document.querySelectorAll('form [name]')].map((e) => e.name)"))
        .asInstanceOf(LIST)
        .contains("connections")
        .doesNotContain("loop", "retime", "dialect", "replay");
  }

  @Test
  void aPresetSetsTheTypedPatternAsideAndGivesItBack() throws Exception {
    browser.press("New run");
    browser.type("pattern", "(\"mine \", seq)");
    browser.find("[name=preset]").sendKeys("sshd");
    browser.awaitText(".beside pre", "--preset sshd");
    browser.reload();

    browser.awaitText(".beside pre", "--preset sshd");
    assertThat(browser.text(".beside pre")).doesNotContain("mine");
    assertThat(value("pattern")).isEqualTo("(\"mine \", seq)");
    Looks.check(browser, "dashboard-preset");
    browser.find("[name=preset]").sendKeys(Keys.HOME);
    browser.awaitText("#preview", "mine 1");
  }

  @Test
  void onAPhoneRunAgainHasOnlyWhatWasSetAndStartAndItsRefusalAreInView() throws Exception {
    String id = finishedRun("'name': 'again', 'count': 10, 'rate': 1000, 'tag': 'mine'");
    browser.look(Browser.PHONE, "light");
    browser.open(api.url() + "/#/runs/" + id);
    browser.press("Run again");
    browser.awaitText(".beside pre", "--name again");

    assertThat(browser.script(FILLED_FIELDS))
        .asInstanceOf(LIST)
        .containsExactlyInAnyOrder(
            "target", "agents", "rate", "name", "count", "burst", "tag", "no-thresholds");
    assertThat(browser.isInView(".actions .primary")).isTrue();
    browser.type("agents", "40");
    browser.press("Start run");
    browser.awaitText(".actions .notice", "needs 40 agents");
    assertThat(browser.isInView(".actions .notice")).isTrue();
    Looks.check(browser, "dashboard-again");
  }

  @Test
  void anErrorNamesFieldsAsTheFormDoesAndLeavesOtherCommandsFlagsAlone() {
    browser.press("New run");
    browser.type("verify", SINK);

    browser.awaitText("#key-verify-error", "use “verify” fleet");
    assertThat(browser.text("#key-verify-error")).contains("loadctl sink --listen");
  }

  @Test
  void aDrillTakesOneClickShowsWhileItIsOnAndOnAPhoneIsStoppedOnlyAfterAQuestion()
      throws Exception {
    browser.press("New run");
    assertThat(browser.find("[name=sink-fault]").getRect().y).isLessThan(1200);
    browser.look(Browser.PHONE, "light");
    browser.type("target", SINK);
    browser.type("name", "drilled");
    browser.press("Stall");
    browser.type("duration", "10m");
    browser.press("Start run");
    browser.awaitText(".eyebrow", "RUNNING");
    assertThat(browser.text(".details")).contains("drill 10s..20s: stall");
    browser.awaitText("[data-key=fleet]", "reading");
    Looks.check(browser, "dashboard-delivery");
    browser.look(Browser.PHONE, "light");

    browser.press("Stop");
    browser.dismissQuestion();
    browser.type("rate", "5");
    browser.press("Adjust");
    browser.awaitText("main .notice", "The rate changes to 5");
    browser.press("Stop");
    browser.acceptQuestion();
    browser.awaitText(".eyebrow", "STOPPED");

    browser.press("New run");
    browser.awaitText("#drill", "A drill is on: 10s..20s: stall");
    assertThat(browser.isInView("#drill")).isTrue();
    Looks.check(browser, "dashboard-drill");
    browser.press("Turn off");
    assertThat(browser.text("#drill") + value("sink-fault")).isEmpty();
  }

  @Test
  void aNamedPlaceIsSetInTheFormAndShownWhileTheRunLastsAndAfterIt() throws Exception {
    browser.press("New run");
    browser.type("target", SINK);
    browser.type("rate", "50");
    browser.type("duration", "forever");
    browser.type("verify", "archive=fleet");
    browser.type("expect", "archive=*.notice");
    browser.press("More settings");
    browser.type("overdue", "45s");
    browser.press("Start run");

    browser.awaitText("main", "Overdue: not seen 45 s after");
    browser.awaitText("[data-key=archive]", "reading");
    Looks.check(browser, "dashboard-canary");
    browser.press("Stop");
    browser.awaitText("main", "Run again");
    assertThat(browser.text("main")).contains("archive", "*.notice").doesNotContain("Delivery now");
    Looks.check(browser, "dashboard-place");
  }

  @Test
  void aCheckAfterTheRunShowsOnItsPage(@TempDir Path directory) throws Exception {
    try (Receiver target = Receiver.tcp().keeping()) {
      browser.press("New run");
      browser.type("target", target.url());
      browser.type("duration", "100ms");
      browser.type("verify", "later");
      browser.press("Start run");
      browser.awaitText("main", "Run again");
      assertThat(browser.text(".tiles")).contains("left to loadctl verify");
      target.awaitCount(100);
      Path export = Files.write(directory.resolve("export"), target.messages().subList(3, 100));

      assertThat(fleet.run("verify latest export=" + export).exit()).isEqualTo(3);
    }
    browser.reload();
    browser.awaitText("main", "Checks after the run");
    assertThat(browser.text("main")).contains("97 of 100");
    Looks.check(browser, "dashboard-later");
    browser.press("Runs");
    browser.awaitText("tbody", "check failed");
  }

  @Test
  void aMissingRunSaysSoOnItsPageAndInAComparison() throws Exception {
    for (String page : List.of("runs/nothing", "compare/nothing/nothing")) {
      browser.open(api.url() + "/#/" + page);
      browser.awaitText("main", "No run has the id or name \"nothing\". It may have been dropped");
      assertThat(browser.text("body")).doesNotContain("loadctl runs");
      Looks.check(browser, "dashboard-missing");
      browser.press("All runs");
      browser.awaitText("h1", "Runs");
    }
  }

  @Test
  void theRateIsThatOfNowAndAdjustSaysWhatItMeans() throws Exception {
    try (Receiver target = Receiver.tcp()) {
      String spec = "{'agents': 2, 'duration': '5m', 'target': '" + target.url() + "', ";
      browser.open(api.url() + "/#/runs/" + run(spec + "'shape': 'ramp(10, 20)'}"));
      browser.awaitText(".eyebrow", "RUNNING");
      assertThat(browser.text("main")).contains("Stop").doesNotContain("Adjust");

      browser.open(api.url() + "/#/runs/" + run(spec + "'rate-per-agent': 50}"));
      browser.awaitText("main", "New rate for each agent");
      browser.until("the rate", () -> browser.figure("rate").equals("100/s"));
    }
    browser.until("no rate", () -> browser.figure("rate").equals("0/s"));
    assertThat(browser.text(".tiles")).contains("Rate now", "mean ");
  }

  @Test
  void aFrozenCoordinatorGetsABannerThatGoesWithTheOldErrorsWhenItIsBack() throws Exception {
    putSchedule("frozen", "@yearly", "'count': 10");
    browser.open(api.url() + "/#/schedules/frozen");
    browser.awaitText("main", "What it runs");
    fleet.leader().signal("STOP");
    try {
      browser.awaitText("#trouble", "does not answer");
      browser.press("Pause");
      browser.awaitText("main .notice", "does not answer");
    } finally {
      fleet.leader().signal("CONT");
    }

    browser.until("both to go", () -> !browser.text("body").contains("does not answer"));
  }

  @Test
  void theFleetPageListsSinksAndFindsAgentsByTheirLabelsInAnyOrder() throws Exception {
    browser.press("Fleet");
    browser.awaitText("main", "the-sink");
    assertThat(browser.text("main")).contains(SINK, "plain");
    Looks.check(browser, "dashboard-sinks");

    browser.find("[type=search]").sendKeys("b=2 a=1");
    assertThat(browser.text("tbody")).contains("labelled").doesNotContain("plain");
    assertThat(api.get("/sinks").at("/0/listen/0").asText()).isEqualTo(SINK);
    assertThat(fleet.run("sinks").out()).containsPattern("the-sink +" + SINK);
  }

  @Test
  void focusStaysWithItsScheduleWhenAnotherIsAddedAboveIt() throws Exception {
    putSchedule("focused", "@yearly", "'count': 10");
    browser.press("Schedules");
    browser.script("arguments[0].focus()", browser.find("[data-key=focused] button + button"));

    putSchedule("a-paused-one", "@yearly", "'count': 10");
    api.call("POST", "/schedules/a-paused-one/pause", "");
    browser.awaitText("[data-key=a-paused-one]", "paused");
    browser.pressKey(Keys.ENTER);

    browser.awaitText(".eyebrow", "focused");
    assertThat(api.get("/runs?schedule=a-paused-one")).isEmpty();
  }

  @Test
  void aScheduleThatKeepsFailingShowsThatAndWhy() throws Exception {
    putSchedule("failing", "* * * * * *", "'duration': '2s', 'threshold': 'sent==1'");
    String refused = "{'cron': '* * * * * *', 'spec': {'agents': 9, 'target': '" + SINK + "'}}";
    api.call("PUT", "/schedules/refused", refused);
    try {
      browser.press("Schedules");
      browser.awaitText("[data-key=failing]", "sent==1");
      browser.awaitText("[data-key=refused]", "needs 9 agents");
      Looks.check(browser, "dashboard-failing");

      browser.press("refused");
      browser.awaitText("tbody", "an earlier time was still waiting to start");
      assertThat(browser.script("return document.querySelectorAll('tbody a').length"))
          .isEqualTo(0L);
    } finally {
      api.call("DELETE", "/schedules/failing", "");
      api.call("DELETE", "/schedules/refused", "");
    }
  }

  @Test
  void theTrendOfLossIsAShareOfWhatThePlaceWasToGet() throws Exception {
    putSchedule(
        "errors",
        "0 2 1 1 *",
        "'count': 100, 'priority': 'user.=err;user.=info', 'verify': 'siem=fleet',"
            + " 'expect': 'siem=*.err', 'no-marker-check': true, 'drain': '1s'");
    try {
      String run = api.started(api.call("POST", "/schedules/errors/run", ""));
      assertThat(api.awaitState(run, "completed").at("/delivery/lost").asLong()).isEqualTo(50);
      browser.press("Schedules");
      browser.press("errors");
      browser.awaitText("main", "A point for each run");
      browser.find(".plot[aria-label=Loss]").sendKeys(Keys.END);

      browser.awaitText(".plot[aria-label=Loss] .tip b", "100%");
    } finally {
      api.call("DELETE", "/schedules/errors", "");
    }
  }

  @Test
  void aScheduleIsAddedChangedAndRemovedOnItsPages() throws Exception {
    browser.press("Schedules");
    browser.press("New schedule");
    browser.type("schedule", LONG_NAME);
    browser.type("cron", "0 25 1 1 *");
    browser.type("webhook", "http://127.0.0.1:" + Ports.free() + "/secret");
    browser.type("target", api.receiver.url());
    browser.press("Add schedule");
    browser.awaitText("#key-cron-error", "25");
    Looks.check(browser, "dashboard-edit");
    browser.type("cron", "0 2 1 1 *");
    browser.press("Add schedule");
    browser.awaitText("main", "What it runs");
    assertThat(browser.text("main")).contains(api.receiver.url());
    assertThat(browser.text(".facts dd").lines()).as("the next three times").hasSize(3);

    browser.press("Change");
    browser.type("rate", "77");
    browser.press("Save");
    browser.awaitText("main", "rate\n77");
    assertThat(browser.text("main"))
        .as("the webhook was kept")
        .contains("http://127.0.0.1")
        .doesNotContain("secret");
    Looks.check(browser, "dashboard-long-name");

    browser.press("Remove");
    browser.acceptQuestion();
    browser.awaitText("h1", "Schedules");
    putSchedule("gone", "@yearly", "'count': 10");
    browser.press("gone");
    browser.awaitText("main", "What it runs");
    api.call("DELETE", "/schedules/gone", "");
    browser.awaitText("main", "may have been removed");
    assertThat(browser.text("main")).doesNotContain("Run now");
    assertThat(api.get("/schedules").findValuesAsText("name")).doesNotContain(LONG_NAME);
  }

  @Test
  void anyTwoRunsCanBePickedAndComparedOnAPhone() throws Exception {
    String older = finishedRun("'name': '" + LONG_NAME + "', 'count': 10");
    String newer = finishedRun("'name': 'other', 'count': 20");
    browser.look(Browser.PHONE, "light");
    browser.awaitText("[data-key=" + newer + "]", "passed");
    browser.find("[data-key=" + older + "] input").click();
    browser.find("[data-key=" + newer + "] input").click();
    Looks.check(browser, "dashboard-picked");
    browser.look(Browser.PHONE, "light");
    browser.press("Compare the two");
    browser.awaitText("h1", "B (other)");
    assertThat(browser.text("h1")).contains("A (" + LONG_NAME + ")");
    Looks.check(browser, "dashboard-compare-long");
  }

  private static String value(String field) {
    return browser.find("[name=" + field + "]").getDomProperty("value");
  }

  private static String run(String spec) throws Exception {
    return api.started(api.call("POST", "/runs", spec));
  }

  private static String finishedRun(String settings) throws Exception {
    JsonNode report = api.awaitState(run(api.spec(settings)), "completed");
    return report.get("id").asText();
  }

  private static void putSchedule(String name, String cron, String settings) throws Exception {
    String body = "{'cron': '" + cron + "', 'spec': " + api.spec(settings) + "}";
    OperatorApi.Answer answer = api.call("PUT", "/schedules/" + name, body);
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
  }
}
