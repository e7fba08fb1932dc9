package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Changing a schedule loses nobody's work, and its pages tell what is wrong. */
@Slow
class DashboardSchedulesIT {
  private static final String SINK = "tcp://127.0.0.1:" + Ports.free();
  private static final String NEW_CRON = "0 3 1 1 *";

  private static Browser browser;
  private static OperatorApi api;
  private static Fleet fleet;
  private static SchedulePages pages;

  @BeforeAll
  static void start(@TempDir Path directory) {
    browser = new Browser(directory);
    api = new OperatorApi(directory, "plain");
    fleet = api.fleet;
    fleet.start("sink --listen " + SINK).awaitOutput("joined");
    pages = new SchedulePages(browser, fleet, api.url());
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
    browser.open(api.url() + "/#token=" + OperatorApi.TOKEN);
    browser.awaitText("h1", "Runs");
  }

  @AfterEach
  void noScriptFailed() throws Exception {
    for (JsonNode schedule : api.get("/schedules")) {
      api.call("DELETE", "/schedules/" + schedule.get("name").asText(), "");
    }
    api.call("POST", "/stop-all", "");
    assertThat(browser.console()).noneMatch(line -> line.contains("Uncaught"));
  }

  @Test
  void aChangeOfTheCronKeepsStreamsFilesSecretsAndTheOwner(@TempDir Path files) throws Exception {
    pages.addTwoStreams("two", files, "--webhook http://127.0.0.1:9/secret");
    JsonNode before = only();

    pages.open("edit/two");
    browser.type("cron", NEW_CRON);
    browser.awaitText("#preview", "files");
    assertThat(browser.text("main"))
        .contains("words.txt", "web.rate")
        .doesNotContain("a-secret-key");
    Looks.check(browser, "schedule-two-streams");
    pages.save();

    SchedulePages.assertOnlyTheCronChanged(before, only(), NEW_CRON);
    assertThat(fleet.run("schedule prune --owner helm/two").out()).contains("removed two");
  }

  @Test
  void aChangeOfOneSettingKeepsTheFileBesideIt(@TempDir Path files) throws Exception {
    Path log = Files.writeString(files.resolve("app.log"), "one\ntwo\n");
    fleet.json(
        "schedule add replayed --cron @yearly --agents 1 --loop --count 4 --replay %s --target %s"
            .formatted(log, api.receiver.url()));

    pages.open("edit/replayed");
    browser.type("count", "6");
    pages.save();
    browser.press("Run now");

    browser.awaitText(".eyebrow", "PASSED");
    assertThat(browser.figure("sent")).isEqualTo("6");
    assertThat(api.get("/runs/replayed").at("/spec/streams/0/content/replay/name").asText())
        .endsWith("app.log");
  }

  @Test
  void spacesAndAStreamsNameOutliveAChangeAndRunAgain() throws Exception {
    put(
        "exact",
        "'agents': 1, 'verify': 'out=fleet', 'expect': 'out=stream:web', 'overdue': '30s',"
            + " 'drain': '1s', 'forbid': [' key= ', '  x', 'a\\nb'], 'count': 5,"
            + " 'streams': {'web': {'target': '%s'}}".formatted(SINK));
    JsonNode before = only();

    pages.open("edit/exact");
    browser.type("cron", NEW_CRON);
    pages.save();
    SchedulePages.assertOnlyTheCronChanged(before, only(), NEW_CRON);

    browser.press("Run now");
    browser.press("Run again");
    browser.type("name", "again");
    browser.press("Start run");
    browser.awaitText(".eyebrow", "again");
    JsonNode again = api.get("/runs/again").get("spec");
    assertThat(again.get("forbid")).isEqualTo(before.at("/spec/forbid"));
    assertThat(again.at("/streams/0/name").asText()).isEqualTo("web");
  }

  @Test
  void aChangedListKeepsTheSpacesOfItsLines() throws Exception {
    put(
        "searched",
        "'agents': 1, 'target': '%s', 'forbid': [' key= ', ' '], ".formatted(SINK)
            + "'verify': 'index=http://127.0.0.1:9/logs', 'expect': 'index=*.notice', 'overdue': '1m',"
            + " 'query': ['needle', 'latest'], 'query-rate': 2");
    JsonNode before = only().get("spec");

    pages.open("edit/searched");
    browser.find("[name=forbid]").sendKeys("\n\n pin ");
    browser.type("threshold", " sent>0 ");
    browser.type("target", SINK + " ");
    pages.save();

    JsonNode after = only().get("spec");
    assertThat(after.get("forbid")).map(JsonNode::asText).containsExactly(" key= ", " ", " pin ");
    for (String kept : List.of("verify", "expect", "overdue_s", "queries", "query_rate")) {
      assertThat(after.get(kept)).isEqualTo(before.required(kept));
    }
  }

  @Test
  void aSaveAfterSomebodyElsesChangeIsRefusedAndThenKeepsBoth() throws Exception {
    put("shared", settings("'rate': 100"));
    pages.open("edit/shared");
    browser.type("cron", NEW_CRON);
    api.call("PATCH", "/schedules/shared", "{'spec': {'rate': 200}}");

    browser.press("Save");
    browser.awaitText("#conflict", "was changed by http from 127.0.0.1");
    pages.assertInView("#conflict .notice");
    assertThat(browser.text("#conflict tbody")).containsPattern("rate\\s+100\\s+200");
    assertThat(only().get("cron").asText()).isEqualTo("@yearly");
    Looks.check(browser, "schedule-conflict");
    JsonNode theirs = only();

    browser.press("Keep my draft");
    assertThat(pages.value("rate")).isEqualTo("200");
    pages.save();
    SchedulePages.assertOnlyTheCronChanged(theirs, only(), NEW_CRON);
  }

  @Test
  void aSaveDoesNotBringBackARemovedSchedule() throws Exception {
    put("gone", settings("'rate': 100"));
    pages.open("edit/gone");
    browser.type("rate", "77");
    api.call("DELETE", "/schedules/gone", "");

    browser.press("Save");

    browser.awaitText("#conflict", "gone has been removed");
    assertThat(browser.text("#conflict")).contains("77");
    assertThat(api.get("/schedules")).isEmpty();
    Looks.check(browser, "schedule-removed");
    pages.open("edit/gone");
    browser.awaitText("main", "There is no schedule named gone");
    assertThat(browser.text("main")).doesNotContain("77", "files");
    pages.open("schedules/gone");
    browser.awaitText("main", "There is no schedule");
    Looks.check(browser, "schedule-missing");
  }

  @Test
  void aDraftIsMarkedAndEndsWhenDiscardedWithItsScheduleAndAtSignOut() throws Exception {
    put("drafted", settings("'rate': 100"));
    leaveADraft();
    Looks.check(browser, "schedule-draft-listed");
    browser.press("unsaved draft");
    browser.awaitText("#draft", "rate");
    assertThat(pages.value("rate")).isEqualTo("77");
    Looks.check(browser, "schedule-draft");
    browser.press("Discard draft");
    assertNoDraft("100");

    leaveADraft();
    put("drafted", settings("'rate': 200"));
    pages.open("edit/drafted");
    browser.awaitText("#conflict", "Your draft is not saved");
    browser.press("Discard draft");
    assertNoDraft("200");

    leaveADraft();
    api.call("DELETE", "/schedules/drafted", "");
    put("drafted", settings("'rate': 200"));
    assertNoDraft("200");

    leaveADraft();
    pages.signOutAndIn(OperatorApi.TOKEN);
    assertNoDraft("200");
  }

  @Test
  void whatTheFleetCannotRunIsWarnedOfAndARefusalShowsInItsRow() throws Exception {
    for (int i = 0; i < 20; i++) {
      put("filler-" + i, settings("'count': 1"));
    }
    browser.open(api.url() + "/#/edit");
    browser.type("schedule", "filler-1");
    browser.type("cron", "@yearly");
    browser.type("target", SINK);
    browser.type("agents", "9");
    browser.press("Add schedule");
    browser.awaitText("#key-schedule-error", "there is a schedule named filler-1");
    assertThat(browser.text("main")).doesNotContain("--replace");
    Looks.check(browser, "schedule-new");
    browser.type("schedule", "too-big");
    browser.press("Add schedule");

    browser.awaitText("main .notice.warn", "9 agents");
    pages.assertInView("main .notice.warn");
    Looks.check(browser, "schedule-warning");
    for (int width : new int[] {Browser.PHONE, Browser.DESKTOP}) {
      browser.look(width, "light");
      assertThat(
              browser.script(
                  "return [...document.querySelectorAll('.facts .time')].filter((e) => e.offsetHeight < 30).length"))
          .as("next times on one line each, at %d px", width)
          .isEqualTo(3L);
    }
    pages.assertRefusalIsInView("too-big");
    Looks.check(browser, "schedule-refused");
    pages.assertWrongCronIsExplainedAtItsField("too-big");
  }

  @Test
  void theTimesAtWhichTheCoordinatorWasDeadAreMissed() throws Exception {
    String spec = api.spec("'rate': 1, 'duration': '10m'");
    api.call("PUT", "/schedules/often", "{'cron': '* * * * * *', 'spec': " + spec + "}");
    fleet.until(() -> only().toString().contains("was still running"));
    Node coordinator = fleet.leader();

    coordinator.kill();
    Instant died = Instant.now();
    fleet.until(() -> Instant.now().isAfter(died.plusSeconds(2)));
    coordinator.restart();

    pages.assertMissed("often");
    JsonNode schedule = only();
    Instant lastMissed = Instant.parse(schedule.at("/last/due").asText());
    assertThat(lastMissed).isAfter(died.plusSeconds(1));
    assertThat(schedule.get("firings"))
        .filteredOn(firing -> firing.get("outcome").asText().equals("skipped"))
        .map(firing -> Instant.parse(firing.get("due").asText()))
        .noneMatch(due -> due.isAfter(died) && due.isBefore(lastMissed));
    pages.open("schedules/often");
    browser.awaitText("main", "Due times");
    assertThat(browser.text(".facts .badge.live")).isEqualTo("running");
    Looks.check(browser, "schedule-missed");
    fleet.ready();
  }

  private static void leaveADraft() {
    pages.open("edit/drafted");
    browser.type("rate", "77");
    browser.press("Schedules");
    browser.awaitText("[data-key=drafted]", "unsaved draft");
  }

  private static void assertNoDraft(String rate) {
    pages.open("edit/drafted");
    assertThat(pages.value("rate")).isEqualTo(rate);
    assertThat(browser.text("#draft")).isEmpty();
  }

  private static JsonNode only() throws Exception {
    JsonNode schedules = api.get("/schedules");
    assertThat(schedules).hasSize(1);
    return schedules.get(0);
  }

  private static String settings(String more) {
    return "'agents': 1, 'target': '" + SINK + "', " + more;
  }

  private static void put(String name, String settings) throws Exception {
    String body = "{'cron': '@yearly', 'spec': {" + settings + "}}";
    OperatorApi.Answer answer = api.call("PUT", "/schedules/" + name, body);
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
  }
}
