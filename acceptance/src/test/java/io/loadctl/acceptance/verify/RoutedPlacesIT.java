package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real rsyslogd routes by level to two files, whose lines are also counted without loadctl. */
@Slow
class RoutedPlacesIT {
  private static final String ARCHIVE =
      "*.* action(type=\"omfile\" file=\"@/archive\" template=\"line\")\n";
  private static final String SIEM = "action(type=\"omfile\" file=\"@/siem\" template=\"line\")";

  private static final String ERRORS = "emerg|alert|crit|err";

  @TempDir Path home;

  @Test
  void theRightConfigurationPassesWithoutAThreshold() throws IOException {
    Result result = run("*.err " + SIEM, "");

    JsonNode report = json(result);
    assertThat(result.exit()).isZero();
    assertThat(filed("siem", ERRORS))
        .isEqualTo(filed("siem", ".*"))
        .isEqualTo(filed("archive", ERRORS))
        .isEqualTo(2000);
    assertThat(report.get("verdict").asText())
        .isEqualTo(
            "every message was sent as planned; archive got all 4,000, and siem got its 2,000 (*.err) and no others");
    assertFigures(
        report.at("/delivery/observers/1"),
        "place=siem expected=2000 received=2000 lost=0 unwanted=0");
  }

  @Test
  void aLeakOfDebugFailsWithItsNumber() throws IOException {
    Result result = run("*.err;*.=debug " + SIEM, "");

    assertThat(result.exit()).isEqualTo(3);
    assertThat(filed("siem", "debug")).isEqualTo(500);
    assertThat(json(result).get("verdict").asText())
        .isEqualTo(
            "500 unwanted messages arrived at siem (all 500 were user.debug); archive got all 4,000");
    assertThat(Files.readString(home.resolve("junit.xml")))
        .contains("name=\"place archive\"", "name=\"place siem\"", "failures=\"2\"")
        .contains("received 2,000 of 2,000 (*.err), 500 unwanted; missed unwanted==0");
  }

  @Test
  void aDropOfOneErrorInAHundredFailsWithItsNumber() throws IOException {
    String counter = "set $/errors = cnum($/errors) + 1;";
    Result result =
        run(
            "if prifilt(\"*.err\") then { if $msg contains \"lcd\" then { %s }\n if cnum($/errors) %% 100 != 1 then %s }"
                .formatted(counter, SIEM),
            " --drain 3s");

    JsonNode report = json(result);
    assertThat(result.exit()).isEqualTo(3);
    assertThat(filed("archive", ERRORS) - filed("siem", ERRORS)).isEqualTo(20);
    assertThat(report.get("verdict").asText()).startsWith("20 messages never arrived at siem");
    assertFigures(report.at("/delivery/observers/0"), "place=archive received=4000 lost=0");
    assertFigures(
        report.at("/delivery/observers/1"), "expected=2000 lost=20 missing_ranges=20 unwanted=0");

    // A later check may have a selector that the run never heard of.
    String check = "verify --json %s siem=%s/siem --expect siem=*.crit";
    JsonNode later = json(new Loadctl(home).line(check.formatted(report.get("id").asText(), home)));
    assertFigures(
        later.get("delivery"),
        "expected=1500 lost=%d unwanted=%d"
            .formatted(1500 - filed("siem", "emerg|alert|crit"), filed("siem", "err")));
  }

  @SuppressWarnings("try")
  private Result run(String siemRule, String flags) {
    int port = Ports.free();
    String rules =
        "template(name=\"line\" type=\"string\" string=\"%syslogseverity-text% %msg%\\n\")\n"
            + (ARCHIVE + siemRule).replace("@", home.toString());
    String line =
        "start --json --target tcp://127.0.0.1:%d --agents 2 --count 4000 --rate 8k --priority user.*"
            + " --verify archive=file:%2$s/archive --verify siem=file:%2$s/siem --expect siem=*.err"
            + " --report %2$s/junit.xml";
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(port).withoutRecords().config(rules).start()) {
      return new Loadctl(home).line(line.formatted(port, home) + flags);
    }
  }

  private long filed(String file, String levels) throws IOException {
    try (Stream<String> lines = Files.lines(home.resolve(file))) {
      return lines.filter(line -> line.matches("(" + levels + ") .*lcd\\w{8}-\\w{32}.*")).count();
    }
  }
}
