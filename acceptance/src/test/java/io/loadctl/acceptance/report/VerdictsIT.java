package io.loadctl.acceptance.report;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a run says about things that a real rsyslogd does to messages. */
@SuppressWarnings("try")
@Slow
class VerdictsIT {
  private final int port = Ports.free();
  private Path home;
  private Path file;

  @BeforeEach
  void install(@TempDir Path directory) {
    home = directory;
    file = home.resolve("messages");
  }

  @ParameterizedTest
  @CsvSource({"debug, 0", "err, 3"})
  void onlyAFilterThatDropsDebugAndNothingElsePassesTheRuleForIt(String level, int exit)
      throws IOException {
    String filter = "if $syslogseverity-text == \"" + level + "\" then stop\n";
    try (Rsyslog rsyslog = rsyslog(filter + "action(type=\"omfile\" file=\"%s\")")) {
      Child.Result result =
          start("--count 900 --priority user.* --threshold received{level=debug}==0 --json");

      JsonNode report = json(result);
      long dropped = 900 - filed();
      assertThat(result.exit()).as("%s", report.get("thresholds")).isEqualTo(exit);
      assertThat(report.at("/delivery/priorities/user." + level + "/lost").asLong())
          .isEqualTo(dropped);
      assertThat(report.get("verdict").asText()).contains("all " + dropped + " were user." + level);
    }
  }

  @Test
  void messagesThatAStockRsyslogSplitsAreSaidToHaveChanged() throws IOException {
    Path config =
        Files.writeString(
            home.resolve("stock.conf"),
            """
            module(load="imtcp")
            input(type="imtcp" address="127.0.0.1" port="%d")
            action(type="omfile" file="%s")
            """
                .formatted(port, file));
    String rsyslogd = Programs.require("rsyslogd").toString();
    try (Child stock = Child.start(List.of(rsyslogd, "-n", "-iNONE", "-f", config.toString()))) {
      await()
          .atMost(Child.PATIENCE)
          .ignoreExceptions()
          .untilAsserted(() -> new Socket("127.0.0.1", port).close());

      Child.Result result = start("--count 300 --size 9000");

      assertThat(filed()).isEqualTo(300);
      assertThat(result.exit()).isEqualTo(3);
      assertThat(result.out()).startsWith("FAILED  all 300 arrived changed");
    }
  }

  @Test
  void aRelayThatCutsLongMessagesIsNamedAsTheLikelyCauseOfLoss() throws IOException {
    String cut =
        """
        template(name="cut" type="string" string="%%rawmsg:1:1024%%\\n")
        action(type="omfile" file="%s" template="cut")
        """;
    try (Rsyslog rsyslog = rsyslog(cut)) {
      // Markers vary in size like the load. With one seed in 2,000, the relay cuts all of them.
      Child.Result result = start("--count 300 --size 500..1500 --seed 1");

      long lost = 300 - filed();
      assertThat(result.out().lines().findFirst().orElseThrow())
          .matches("FAILED  " + lost + " messages .*; \\d+ unstamped messages came, likely cut.*");
      assertThat(result.out()).contains("use a smaller --size, or add --stamp-in start");
    }
  }

  private Rsyslog rsyslog(String rules) {
    return Rsyslog.in(home).tcp(port).withoutRecords().config(rules.formatted(file)).start();
  }

  private Child.Result start(String flags) {
    return new Loadctl(home)
        .line(
            "start --rate 3k --burst 1m --drain 2s --target tcp://127.0.0.1:%d --verify file:%s %s"
                .formatted(port, file, flags));
  }

  private long filed() throws IOException {
    return Files.readAllLines(file).stream()
        .filter(line -> line.matches(".*lcd\\w{8}.\\w{32}.*"))
        .count();
  }
}
