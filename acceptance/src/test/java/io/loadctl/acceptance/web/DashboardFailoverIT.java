package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class DashboardFailoverIT {
  private static final String NEW_CRON = "0 3 1 1 *";

  @Test
  void thePagesOfAnotherMemberWorkThroughAChangeOfLeader(@TempDir Path home) throws IOException {
    String sink = "tcp://127.0.0.1:" + Ports.free();
    try (Browser browser = new Browser(home);
        Fleet fleet =
            Fleet.onLoopback(home)
                .tokens("operator", "agent")
                .coordinators(3, "--lease 2m")
                .agents(2)
                .ready()) {
      fleet.start("sink --name the-sink --listen " + sink).awaitOutput("joined");
      Node leader = fleet.leader();
      Node other =
          fleet.coordinators().stream().filter(c -> !c.equals(leader)).findAny().orElseThrow();
      browser.open(other.http() + "/#token=operator");
      browser.awaitText("h1", "Runs");
      SchedulePages schedules = new SchedulePages(browser, fleet, other.http());
      JsonNode theirs = beginToChangeSchedules(schedules, home, sink);
      browser.open(other.http() + "/#/new");
      browser.type("target", sink);
      browser.type("duration", "forever");
      browser.type("threshold", "sent<5");
      browser.type("name", "endless");
      browser.press("Start run");
      browser.awaitText(".eyebrow", "RUNNING");
      browser.until("some figures", () -> sent(browser) > 0);

      Node frozen = fleet.agents().get(1);
      frozen.signal("STOP");
      // The list has it only until its connection times out.
      browser.press("Fleet");
      browser.awaitText("[data-key=agent-2]", "silent");
      browser.script("history.back()");
      awaitSilentAgent(browser);
      Looks.check(browser, "dashboard-silent");
      assertThat(fleet.run("status endless").out()).contains("1 silent (agent-2)");

      leader.kill();
      fleet.leaderAfter(leader);
      long before = sent(browser);
      browser.until("fresh figures", () -> sent(browser) > before + 1000);
      awaitSilentAgent(browser);

      frozen.signal("CONT");
      browser.until("its return", () -> !browser.text("main").contains("silent"));
      browser.press("Stop");
      browser.awaitText(".eyebrow", "FAILED");
      assertThat(browser.text("h1")).startsWith("Stopped by").contains("missed sent<5");
      Looks.check(browser, "dashboard-stopped");
      browser.press("Runs");
      browser.awaitText("tbody:has([type=checkbox])", "failed");
      browser.open(other.http() + "/#/compare/endless/endless");
      browser.awaitText("h1", "failed");
      assertThat(browser.text(".columns .badge")).isEqualTo("failed");

      browser.press("Fleet");
      browser.awaitText("main", "the-sink");
      assertThat(browser.text("body")).contains("agent-1").doesNotContain("Trying again");
      finishChangingSchedules(schedules, theirs);
      endDrafts(schedules);
      browser.open(other.http() + "/#/runs/endless");
      runAgainWithAPresetAndADrill(schedules);
    }
  }

  private static void endDrafts(SchedulePages pages) {
    Browser browser = pages.browser();
    Runnable discard = () -> browser.press("Discard draft");
    Runnable signOut = () -> pages.signOutAndIn("operator");
    for (Runnable end : List.of(discard, signOut)) {
      pages.open("edit/two");
      browser.type("cron", "@monthly");
      pages.open("edit/two");
      browser.awaitText("#draft", "cron");
      end.run();
      pages.open("edit/two");
      assertThat(pages.value("cron")).isEqualTo(NEW_CRON);
    }
  }

  /** The run began under the old leader, so the new one must know what the user had set. */
  private static void runAgainWithAPresetAndADrill(SchedulePages pages) {
    Browser browser = pages.browser();
    browser.press("Run again");
    browser.awaitText(".beside pre", "--name endless");
    assertThat(pages.value("threshold")).isEqualTo("sent<5");
    assertThat(pages.value("format") + pages.value("rate")).isEmpty();

    browser.type("pattern", "mine");
    browser.find("[name=preset]").sendKeys("sshd");
    browser.awaitText(".beside pre", "--preset sshd");
    assertThat(pages.value("pattern")).isEqualTo("mine");

    browser.press("Stall");
    browser.awaitText("#drill", "10s..20s: stall");
  }

  /** Leaves drafts of two schedules, which somebody else then changes and removes. */
  private static JsonNode beginToChangeSchedules(SchedulePages pages, Path home, String sink)
      throws IOException {
    String run = " --rate 1 --duration 1h --target " + sink;
    pages.addTwoStreams("two", home, "");
    pages.fleet().json("schedule add gone --cron @yearly --agents 1" + run);
    for (String name : List.of("two", "gone")) {
      pages.open("edit/" + name);
      pages.browser().type("cron", NEW_CRON);
    }
    pages.addTwoStreams("two", home, "--agents 9");
    pages.fleet().json("schedule remove gone");
    ProcessBuilder often =
        pages.fleet().command(Fleet.words("schedule add often --agents 1" + run));
    often.command().add("--cron=* * * * * *");
    assertThat(Child.run(often).exit()).isZero();
    return pages.stored("two");
  }

  private static void finishChangingSchedules(SchedulePages pages, JsonNode theirs) {
    Browser browser = pages.browser();
    pages.open("edit/gone");
    browser.awaitText("#conflict", "gone has been removed");
    assertThat(browser.text("main")).contains("There is no schedule named gone");

    pages.open("edit/two");
    browser.awaitText("#conflict", "was changed by owner:helm/two");
    browser.press("Keep my draft");
    browser.awaitText("#draft", "cron");
    pages.save();
    SchedulePages.assertOnlyTheCronChanged(theirs, pages.stored("two"), NEW_CRON);

    browser.awaitText("main .notice.warn", "9 agents");
    pages.assertRefusalIsInView("two");
    pages.assertWrongCronIsExplainedAtItsField("two");
    pages.assertMissed("often");
  }

  /** The plan is 1,000 a second, half of it for each agent. The totals are a heartbeat old. */
  private static void awaitSilentAgent(Browser browser) {
    browser.awaitText("h1", "; agent-2 is silent");
    assertThat(browser.text(".heat + .part tbody")).containsPattern("agent-2\\s+silent");
    Matcher page =
        Pattern.compile("(?s)Sending, (\\d+):(\\d+).*?\nof ([\\d,]+)\n")
            .matcher(browser.text("main"));
    assertThat(page.find()).isTrue();
    long seconds = 60 * Long.parseLong(page.group(1)) + Long.parseLong(page.group(2));
    assertThat(Long.parseLong(page.group(3).replace(",", "")))
        .isBetween(1000 * seconds - 1500, 1000 * seconds + 1000);
    assertThat(browser.figure("unsent")).matches("[1-9][\\d,]{4,}");
  }

  private static long sent(Browser browser) {
    return Long.parseLong("0" + browser.figure("sent").replaceAll("\\D", ""));
  }
}
