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
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files as a real rsyslogd writes them. */
@SuppressWarnings("try")
@Slow
class ServerFilesIT {
  private static final String BY_HOST =
      """
      template(name="byHost" type="string" string="HOME/out/%hostname%/%$now%.log")
      action(type="omfile" dynaFile="byHost" dynaFileCacheSize="500")
      """;

  private final int input = Ports.free();
  private final String start =
      "start --json --rate 2000 --count 2000 --format rfc5424 --target tcp://127.0.0.1:" + input;
  private final Path home;

  ServerFilesIT(@TempDir Path home) {
    this.home = home;
  }

  @Test
  void oneFileForEachHostIsOneObserverAndGzipIsRead() throws IOException {
    String zipped = "action(type=\"omfile\" file=\"HOME/all.gz\" zipLevel=\"6\")";
    try (Rsyslog rsyslog = rsyslog(BY_HOST + zipped)) {
      String places = " --hosts 400 --verify file:out/*/{date:yyyy-MM-dd}.log --verify file:all.gz";
      JsonNode observers = json(new Loadctl(home).line(start + places)).at("/delivery/observers");

      assertThat(observers).hasSize(2);
      observers.forEach(each -> assertFigures(each, "received=2000 lost=0 duplicates=0 corrupt=0"));
      try (Stream<Path> hosts = Files.list(home.resolve("out"))) {
        assertThat(hosts.count()).isGreaterThan(300);
      }
    }
  }

  @Test
  void fiveFilesThatShareTheMessagesAreNamedWithTheWildcardThatJoinsThem() throws IOException {
    String rules =
        """
        template(name="byHost" type="string" string="HOME/out/%hostname%/messages.log")
        action(type="omfile" dynaFile="byHost")
        """;
    String command =
        start.replace(" --json", "")
            + " --seed 1 --drain 2s --host [\"a\",\"b\",\"c\",\"d\",\"e\"]";
    StringBuilder eachFile = new StringBuilder();
    for (String host : List.of("a", "b", "c", "d", "e")) {
      Files.createFile(
          Files.createDirectories(home.resolve("out").resolve(host)).resolve("messages.log"));
      eachFile.append(" --verify file:out/").append(host).append("/messages.log");
    }
    try (Rsyslog rsyslog = rsyslog(rules)) {
      Result run = new Loadctl(home).line(command + eachFile);

      assertThat(run.out().replaceAll("\\s+", " "))
          .containsPattern("never arrived at file:\\S*out/[a-e]/messages.log")
          .containsPattern("these 5 seem to share them.*--verify 'file:\\S*out/\\*/messages.log'");
      assertThat(run.exit()).isEqualTo(3);
    }
  }

  @Test
  void anOutputThatBuffersIsVerifiedWithoutTheMarkerCheck() throws IOException {
    String buffered =
        "action(type=\"omfile\" file=\"HOME/messages\" flushOnTXEnd=\"off\" ioBufferSize=\"64k\")";
    try (Rsyslog rsyslog = rsyslog(buffered)) {
      String command = start + " --drain 2s --verify file:messages";
      Result checked = new Loadctl(home).line(command);
      assertThat(checked.exit()).isOne();
      assertThat(checked.out() + checked.err()).contains("buffers", "--no-marker-check");

      JsonNode delivery =
          json(new Loadctl(home).line(command + " --no-marker-check")).get("delivery");
      try (Stream<String> lines = Files.lines(home.resolve("messages"))) {
        long onDisk = lines.filter(line -> line.matches(".* lcd.{41}")).count();
        assertThat(delivery.get("received").asLong()).isEqualTo(onDisk).isPositive();
      }
    }
  }

  private Rsyslog rsyslog(String rules) {
    String config = rules.replace("HOME", home.toString());
    return Rsyslog.in(home).tcp(input).withoutRecords().config(config).start();
  }
}
