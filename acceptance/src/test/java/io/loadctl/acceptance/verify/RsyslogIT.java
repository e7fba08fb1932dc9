package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs through a real rsyslogd, whose output is also counted without loadctl. */
@Slow
class RsyslogIT {
  private final int input = Ports.free();
  private final int sink = Ports.free();
  private Path home;
  private Path file;

  @BeforeEach
  void install(@TempDir Path directory) {
    home = directory;
    file = home.resolve("messages");
  }

  @Test
  @SuppressWarnings("try")
  void nothingIsLostOrCorruptAtAnyKindOfObserver() throws IOException {
    Certificates authority = Certificates.in(home);
    int tls = Ports.free();
    int relp = Ports.free();
    String rules =
        """
        module(load="omrelp")
        action(type="omfile" file="%s" template="RSYSLOG_TraditionalFileFormat")
        action(type="omfwd" target="127.0.0.1" port="%d" protocol="tcp")
        action(type="omfwd" target="127.0.0.1" port="%d" protocol="tcp" TCP_Framing="octet-counted"
               template="RSYSLOG_SyslogProtocol23Format" StreamDriver="ossl" StreamDriverMode="1"
               StreamDriverAuthMode="x509/certvalid" StreamDriver.CAFile="%s")
        action(type="omrelp" target="127.0.0.1" port="%d")
        """
            .formatted(file, sink, tls, authority.ca(), relp);
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(input).config(rules).start()) {
      List<String> places =
          List.of(
              "file:" + file,
              "file:" + rsyslog.recordsFile(),
              "tcp://127.0.0.1:" + sink,
              "relp://127.0.0.1:" + relp,
              "tls://127.0.0.1:%d?cert=%s&key=%s"
                  .formatted(tls, authority.server().cert(), authority.server().key()));
      String verify = "--verify " + String.join(" --verify ", places);
      JsonNode delivery;
      try (Child run = start("--agents 3 --count 6000 --rate 6k --preset json-app " + verify)) {
        delivery = json(run.finish()).get("delivery");
      }

      assertThat(delivery.get("observers").findValuesAsText("observer")).isEqualTo(places);
      for (JsonNode observer : delivery.get("observers")) {
        assertFigures(observer, "received=6000 lost=0 duplicates=0 corrupt=0 foreign=0");
      }
      assertThat(filed()).isEqualTo(6000);
    }
  }

  @Test
  @SuppressWarnings("try")
  void whatARuleDiscardsIsLost() throws IOException {
    String rules =
        """
        if $syslogseverity-text == "debug" then stop
        action(type="omfile" file="%s")
        action(type="omfwd" target="127.0.0.1" port="%d" protocol="tcp")
        """
            .formatted(file, sink);
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(input).withoutRecords().config(rules).start();
        Child run =
            start(
                "--agents 2 --count 4000 --rate 8k --priority user.* --drain 3s --verify file:%s --verify tcp://127.0.0.1:%d"
                    .formatted(file, sink))) {
      Result result = run.finish();
      JsonNode report = json(result);
      long discarded = report.at("/priorities/user.debug").asLong();

      assertThat(result.exit()).isEqualTo(3);
      assertThat(discarded).isPositive().isEqualTo(4000 - filed());
      assertThat(report.at("/delivery/observers"))
          .hasSize(2)
          .allSatisfy(each -> assertFigures(each, "lost=" + discarded + " duplicates=0 corrupt=0"));
    }
  }

  @Test
  void whatDiesWithRsyslogIsLostAtADisconnect() throws IOException {
    String rules = "action(type=\"omfile\" file=\"%s\")".formatted(file);
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(input).withoutRecords().config(rules).start();
        Child run = start("--duration forever --rate 1000 --drain 3s --verify file:" + file)) {
      await().atMost(Child.PATIENCE).until(() -> filed() > 100);
      rsyslog.signal("STOP");
      await().atMost(Child.PATIENCE).until(() -> unread() > 10_000);
      rsyslog.restart();
      long before = filed();
      await().atMost(Child.PATIENCE).until(() -> filed() > before + 100);
      run.signal("TERM");
      JsonNode report = json(run.finish());
      JsonNode delivery = report.get("delivery");

      long arrived = filed() - delivery.get("unexpected").asLong();
      long lost = report.at("/totals/sent").asLong() - arrived;
      assertThat(lost).isPositive();
      assertFigures(delivery, "lost=%d missing_at_disconnects=%1$d".formatted(lost));
    }
  }

  private Child start(String flags) {
    String line = "start --json --target tcp://127.0.0.1:" + input + " " + flags;
    return new Loadctl(home).start(line.split(" "));
  }

  private long filed() throws IOException {
    if (!Files.exists(file)) {
      return 0;
    }
    try (Stream<String> lines = Files.lines(file)) {
      return lines.filter(line -> line.matches(".*lcd\\w{8}-\\w{32}.*")).count();
    }
  }

  /** The bytes that wait in rsyslogd's sockets. */
  private long unread() throws IOException {
    try (Stream<String> sockets = Files.lines(Path.of("/proc/net/tcp"))) {
      return sockets
          .map(line -> line.strip().split(" +"))
          .filter(columns -> columns[1].endsWith(":%04X".formatted(input)))
          .mapToLong(columns -> Long.parseLong(columns[4].substring(9), 16))
          .sum();
    }
  }
}
