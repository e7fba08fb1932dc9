package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class DashboardFailoverIT {
  @Test
  void thePagesOfAnotherMemberWorkThroughAChangeOfLeader(@TempDir Path home) {
    String sink = "tcp://127.0.0.1:" + Ports.free();
    try (Browser browser = new Browser(home);
        Fleet fleet =
            Fleet.onLoopback(home)
                .tokens("operator", "agent")
                .coordinators(3, "")
                .agents(1)
                .ready()) {
      fleet.start("sink --name the-sink --listen " + sink).awaitOutput("joined");
      Node leader = fleet.leader();
      Node other =
          fleet.coordinators().stream().filter(c -> !c.equals(leader)).findAny().orElseThrow();
      browser.open(other.http() + "/#token=operator");
      browser.awaitText("h1", "Runs");
      browser.open(other.http() + "/#/new");
      browser.type("target", sink);
      browser.type("duration", "10m");
      browser.press("Start run");
      browser.awaitText(".eyebrow", "RUNNING");

      leader.kill();
      fleet.leaderAfter(leader);
      long before = sent(browser);
      browser.until("fresh figures", () -> sent(browser) > before + 2000);
      browser.press("Stop");
      browser.awaitText(".eyebrow", "STOPPED");

      browser.press("Fleet");
      browser.awaitText("main", "the-sink");
      assertThat(browser.text("body")).contains("agent-1").doesNotContain("Trying again");
    }
  }

  private static long sent(Browser browser) {
    return Long.parseLong("0" + browser.figure("sent").replaceAll("\\D", ""));
  }
}
