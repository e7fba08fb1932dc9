package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scheduled runs that verify a real rsyslogd's disk through {@code sink --allow-read}. */
@SuppressWarnings("try")
@Slow
class AllowReadIT {
  private static final String RULES =
      """
      template(name="byHost" type="string" string="HOME/listed/hosts/%hostname%.log")
      action(type="omfile" dynaFile="byHost")
      action(type="omfile" file="HOME/private/all.log")
      """;

  private final int input = Ports.free();

  @Test
  void aSinkFollowsWhatItsOwnerListsAndNothingElse(@TempDir Path home) throws IOException {
    Path listed = Files.createDirectories(home.resolve("listed/hosts")).getParent();
    Path unlisted =
        Files.createFile(Files.createDirectory(home.resolve("private")).resolve("all.log"));
    Path link = Files.createSymbolicLink(listed.resolve("link.log"), unlisted);
    String rules = RULES.replace("HOME", home.toString());
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(input).withoutRecords().config(rules).start();
        Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready()) {
      fleet.start("sink --name disk --allow-read " + listed).awaitOutput("joined");

      JsonNode allowed = scheduled(fleet, "allowed", listed.resolve("hosts/*.log"));
      assertFigures(allowed, "state=completed passed=true");
      assertFigures(allowed.get("delivery"), "received=500 lost=0 duplicates=0");

      assertRefused(scheduled(fleet, "outside", unlisted));
      assertRefused(scheduled(fleet, "link", link));
      // The refused file does get every message, and the refused runs sent none.
      fleet.until(() -> stampedLines(unlisted) == 500);
    }
  }

  private static void assertRefused(JsonNode report) {
    assertFigures(report, "state=failed");
    assertThat(report.path("verdict").asText()).contains("--allow-read does not list");
    assertThat(report.at("/totals/sent").asLong()).isZero();
  }

  private JsonNode scheduled(Fleet fleet, String name, Path files) {
    fleet.json(
        "schedule add %s --cron @yearly --agents 1 --count 500 --rate 2000 --hosts 5 --format rfc5424 --target tcp://127.0.0.1:%d --verify file:%s"
            .formatted(name, input, files));
    return fleet.json("wait " + fleet.run("schedule run " + name).out().strip());
  }

  private static long stampedLines(Path file) throws IOException {
    try (Stream<String> lines = Files.lines(file)) {
      return lines.filter(line -> line.matches(".* lcd.{41}")).count();
    }
  }
}
