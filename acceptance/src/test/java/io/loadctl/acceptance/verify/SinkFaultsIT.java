package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drills behind a real rsyslog, whose own files are the independent count. */
@Slow
class SinkFaultsIT {
  private static final String RETRIES =
      " action.resumeRetryCount=\"-1\" action.resumeInterval=\"1\" action.resumeIntervalMax=\"1\""
          + " queue.type=\"LinkedList\" queue.size=\"100000\")";

  private final int edge = Ports.free();
  private final int backend = Ports.free();

  @TempDir private Path home;

  @Test
  void aQueueWithRelpOutlastsABackendThatIsDownResetsStallsAndIsSlow() throws IOException {
    Files.writeString(
        home.resolve("drill.yaml"),
        """
        sink-fault:
          - 1s..3s: refuse
          - 3s..5s: reset
          - 5s..7s: stall
          - 7s..11s: slow(50)
        """);
    try (Rsyslog rsyslog = relpForwarder()) {
      JsonNode report = drill("drill.yaml --duration 10s --verify relp://127.0.0.1:" + backend);

      assertThat(accepted(rsyslog)).isEqualTo(2000);
      assertFigures(report.get("delivery"), "received=2000 lost=0 corrupt=0 foreign=0");
      assertThat(report.at("/delivery/notes")).isEmpty();
      assertThat(faultEvents(report))
          .containsExactly("1 3 refuse", "3 5 reset", "5 7 stall", "7 11 slow(50)");
      for (int second : new int[] {2, 4, 6}) {
        assertThat(arrived(report, second)).as("in second %d", second).isZero();
      }
      assertThat(arrived(report, 10)).isBetween(1L, 100L);
    }
  }

  @Test
  void whatRsyslogDiscardsOnAStatusIsLostAndNotUnconfirmed() throws IOException {
    Path discarded = home.resolve("discarded");
    String rules =
        """
        module(load="omelasticsearch")
        template(name="doc" type="list" option.jsonf="on") {
          property(outname="message" name="rawmsg" format="jsonf")
        }
        action(type="omelasticsearch" server="127.0.0.1" serverport="%d" searchType=""
               bulkmode="on" template="doc" errorFile="%s"
        """
            .formatted(backend, discarded);
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(edge).config(rules + RETRIES).start()) {
      JsonNode report =
          drill(
              "--duration 4s --drain 3s --sink-fault 1s..2s:status(503)"
                  + " --verify listen:http://127.0.0.1:"
                  + backend);

      long lost =
          Pattern.compile("lcd[\\w-]{40}")
              .matcher(Files.readString(discarded))
              .results()
              .map(MatchResult::group)
              .distinct()
              .count();
      assertThat(lost).isPositive();
      assertFigures(
          report.get("delivery"),
          "received=%d lost=%d unconfirmed=absent".formatted(accepted(rsyslog) - lost, lost));
    }
  }

  @Test
  void aScheduledFaultHoldsThroughAChangeOfLeaderAndEndsWithItsRun() throws IOException {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(3, "").agents(1).ready();
        Rsyslog rsyslog = relpForwarder()) {
      fleet.start("sink --allow-faults --listen relp://127.0.0.1:" + backend).awaitOutput("joined");
      String load =
          " --agents 1 --rate 200 --burst 1m --verify fleet --target tcp://127.0.0.1:" + edge;
      fleet.json(
          "schedule add drill --cron @yearly --duration 14s --sink-fault 1s..15s:refuse" + load);

      String id = fleet.run("schedule run drill").out().strip();
      fleet.until(() -> !listens());
      assertThat(fleet.run("start --count 1" + load).err()).contains("run " + id + " has faults");
      Node leader = fleet.leader();
      leader.kill();
      fleet.leaderAfter(leader);
      JsonNode report = fleet.json("wait " + id);

      assertThat(report.get("events").toString()).contains("another coordinator took over");
      assertThat(faultEvents(report)).containsExactly("1 15 refuse");
      assertFigures(report.get("delivery"), "received=" + accepted(rsyslog) + " lost=0");
      assertThat(report.at("/delivery/latency_ms/max").asDouble()).isGreaterThan(13_000);

      String endless = "start --detach --duration 5m --sink-fault 0s..1h:refuse" + load;
      String stopped = fleet.run(endless).out().strip();
      fleet.until(() -> !listens());
      fleet.run("stop " + stopped);
      fleet.until(this::listens);
      fleet.run("wait " + stopped);

      fleet.start("sink --name plain --listen tcp://127.0.0.1:0").awaitOutput("joined");
      Child.Result refused = fleet.run(endless.replace(" --detach", ""));
      assertThat(refused.exit()).isOne();
      assertThat(refused.err()).contains("plain", "--allow-faults");
    }
  }

  @Test
  void aStallThatOutlastsTheDrainLosesAllThatItHeldBackAndHasNoCatchUp() throws IOException {
    try (Rsyslog rsyslog = relpForwarder()) {
      JsonNode report =
          drill(
              "--duration 3s --drain 1s --sink-fault 2s..60s:stall --verify relp://127.0.0.1:"
                  + backend);

      assertThat(accepted(rsyslog)).isEqualTo(600);
      // The fault begins at the sink's next look at its clock.
      assertThat(report.at("/delivery/lost").asInt()).isGreaterThan(150);
      assertFigures(report.get("delivery"), "outage_count=1 catch_up_s=absent");
    }
  }

  /** The socket's buffers take half a second of the load at most, and the rest is skipped. */
  @Test
  void whatAStalledConnectionLosesIsDatedBeforeTheSkippedMessages() throws IOException {
    Files.writeString(
        home.resolve("two.yaml"),
"""
duration: 6s
target: tcp://127.0.0.1:%1$d
verify: tcp://127.0.0.1:%1$d
drain: 1s
sink-fault: ["1s..5s: stall", "5s..5.1s: reset"]
streams:
  large: {rate: 400, size: 60k}
  single: {rate: 10, count: 1}
"""
            .formatted(backend));

    JsonNode report = json(new Loadctl(home).line("start two.yaml --json --report run.csv"));

    assertThat(report.at("/totals/skipped").asInt()).isPositive();
    assertFigures(report.at("/delivery/missing/0"), "stream=large");
    assertThat(report.at("/delivery/missing/0/to_s").asDouble()).isLessThan(3);
    assertFigures(report.at("/timeline/3"), "lost=0");
    List<String> csv = Files.readAllLines(home.resolve("run.csv"));
    assertThat(csv.get(0)).endsWith(",lost.large");
    assertThat(csv.get(2)).endsWith("," + report.at("/timeline/1/lost")).doesNotEndWith(",0");
  }

  private Rsyslog relpForwarder() {
    String action =
        "module(load=\"omrelp\")\naction(type=\"omrelp\" target=\"127.0.0.1\" port=\"%d\"";
    return Rsyslog.in(home).tcp(edge).config(action.formatted(backend) + RETRIES).start();
  }

  private JsonNode drill(String flags) {
    String load = " --json --rate 200 --burst 1m --target tcp://127.0.0.1:" + edge;
    return json(new Loadctl(home).line("start " + flags + load));
  }

  private static long accepted(Rsyslog rsyslog) {
    return rsyslog.awaitRecords(" lcd", 1).size();
  }

  private boolean listens() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), backend)) {
      return socket.isConnected();
    } catch (IOException refused) {
      return false;
    }
  }

  private static long arrived(JsonNode report, int second) {
    return report.at("/timeline/" + second).get("arrived").asLong();
  }

  private static List<String> faultEvents(JsonNode report) {
    List<String> faults = new ArrayList<>();
    for (JsonNode event : report.get("events")) {
      if (event.path("kind").asText().equals("sink-fault")) {
        String kind = event.get("text").asText().replaceFirst(".* ", "");
        faults.add(event.get("t").asInt() + " " + event.get("until").asInt() + " " + kind);
      }
    }
    return faults;
  }
}
