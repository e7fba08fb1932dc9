package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Steps on the pages of schedules, which tests take with and without a change of leader between.
 *
 * @param url the dashboard of one coordinator
 */
record SchedulePages(Browser browser, Fleet fleet, String url) {
  private static final String TWO_STREAMS =
      """
      agents: all
      verify: fleet
      forbid: [" password= ", " "]
      count: 10
      streams:
        web: {target: "http://127.0.0.1:9/in?key=a-secret-key", rate: 5}
        words: {target: "tcp://127.0.0.1:9", dictionary: words.txt}
      """;

  /** Adds a schedule with much that no field shows: two streams, a file, a secret and an owner. */
  void addTwoStreams(String name, Path directory, String flags) throws IOException {
    Files.writeString(directory.resolve("words.txt"), "alpha\nbravo\n");
    Path scenario = Files.writeString(directory.resolve("two.yaml"), TWO_STREAMS);
    Child.Result added =
        fleet.run(
            "schedule add %s %s --replace --cron @yearly --owner helm/%1$s %s"
                .formatted(name, scenario, flags));
    assertThat(added.exit()).as("%s", added).isZero();
  }

  /** Through the list, since a page whose address stays the same is not drawn again. */
  void open(String page) {
    browser.open(url + "/#/schedules");
    browser.awaitText("h1", "Schedules");
    browser.open(url + "/#/" + page);
  }

  void signOutAndIn(String token) {
    browser.press("Sign out");
    browser.find("#token").sendKeys(token);
    browser.press("Sign in");
  }

  void save() {
    browser.press("Save");
    browser.awaitText("main", "What it runs");
  }

  String value(String field) {
    return browser.find("[name=" + field + "]").getDomProperty("value");
  }

  JsonNode stored(String name) {
    return fleet.json("schedule list " + name).get(0);
  }

  static void assertOnlyTheCronChanged(JsonNode before, JsonNode after, String cron) {
    List<String> following = List.of("cron", "next", "version", "changed_by");
    assertThat(after.get("cron").asText()).isEqualTo(cron);
    assertThat(before.<ObjectNode>deepCopy().remove(following).toString())
        .isEqualTo(after.<ObjectNode>deepCopy().remove(following).toString());
  }

  /** The schedule needs 9 agents. Its button is pressed at the very bottom of the window. */
  void assertRefusalIsInView(String name) {
    open("schedules");
    String row = "[data-key=" + name + "]";
    browser.script("arguments[0].scrollIntoView(false)", browser.find(row));
    browser.find(row + " button + button").click();
    browser.awaitText(row + " [role=alert]", "9 agents");
    assertInView(row + " [role=alert]");
  }

  void assertWrongCronIsExplainedAtItsField(String name) {
    open("edit/" + name);
    browser.type("cron", "0 2 *");
    browser.press("Save");
    browser.awaitText("#key-cron-error", "five fields");
    assertInView("#key-cron-error");
    assertThat(browser.text("#key-cron-error") + browser.text("form .notice.bad"))
        .doesNotContain("quotes", "--");
  }

  /** The schedule's own run lasts, so each of its other times was skipped. */
  void assertMissed(String name) {
    open("schedules");
    browser.awaitText("[data-key=" + name + "]", "missed");
    assertThat(browser.text("[data-key=" + name + "]")).contains("no coordinator could fire it");
  }

  void assertInView(String css) {
    assertThat(
            browser.script(
                "const box = arguments[0].getBoundingClientRect(); return box.top >= 0 && box.bottom <= innerHeight",
                browser.find(css)))
        .as("%s is in view", css)
        .isEqualTo(true);
  }
}
