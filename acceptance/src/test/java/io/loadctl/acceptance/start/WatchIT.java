package io.loadctl.acceptance.start;

import static io.loadctl.testkit.Loadctl.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

@Slow
@Isolated
class WatchIT {
  @TempDir Path home;

  @Test
  void theCpuSecondsOfRsyslogAgreeWithTheSchedulersOwnCount() throws IOException {
    Programs.requireFile(Path.of("/proc/self/schedstat"));
    int port = Ports.free();
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(port).start()) {
      double before = scheduledSeconds(rsyslog.pid());
      Child.Result result =
          new Loadctl(home)
              .line(
                  "start --count 150k --rate 50k --json --threshold memory<1kB --threshold cpu<99 --verify file:%s --watch pid:%d --target tcp://127.0.0.1:%d"
                      .formatted(rsyslog.recordsFile(), rsyslog.pid(), port));
      double used = scheduledSeconds(rsyslog.pid()) - before;

      JsonNode cost = json(result).at("/watched/0");
      assertThat(cost.get("cpu_s").asDouble()).isCloseTo(used, withinPercentage(5));
      assertThat(cost.get("cpu_s_per_million").asDouble())
          .isCloseTo(used / 0.15, withinPercentage(5));
      assertThat(cost.get("peak_memory_bytes").asLong()).isBetween(1L << 20, 1L << 30);
      assertThat(json(result).get("verdict").asText()).contains("memory").doesNotContain("cpu");
      assertThat(result.exit()).isEqualTo(3);
    }
  }

  /** Of the threads that live now. None of rsyslog's ends in so short a run. */
  private static double scheduledSeconds(long pid) throws IOException {
    double nanos = 0;
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + pid + "/task"))) {
      for (Path thread : threads.toList()) {
        nanos += Long.parseLong(Files.readString(thread.resolve("schedstat")).split(" ")[0]);
      }
    }
    return nanos / 1e9;
  }

  @Test
  void aProcessThatIsNotThereFailsTheRunBeforeAnyLoad() {
    try (Receiver receiver = Receiver.tcp()) {
      Child.Result result =
          new Loadctl(home).line("start --watch process:no-such-daemon --target " + receiver.url());

      assertThat(result.err()).contains("cannot watch process:no-such-daemon");
      assertThat(result.exit()).isEqualTo(1);
      assertThat(receiver.count()).isZero();
    }
  }

  @Test
  void aJoinedSinkReadsAListedAddressForAScheduleAndAFailedScrapeIsAGap() throws IOException {
    AtomicInteger scrapes = new AtomicInteger();
    HttpServer exporter =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    exporter.createContext(
        "/",
        exchange -> {
          int n = scrapes.incrementAndGet();
          byte[] text =
              "# TYPE queue gauge\nqueue{name=\"main\",x=\"a\\\"},\"} 4.2e1 1700000000\nqueue{name=\"other\"} 99\nqueue_limit 77\n"
                  .getBytes(UTF_8);
          exchange.sendResponseHeaders(n == 3 || n == 4 ? 503 : 200, text.length);
          exchange.getResponseBody().write(text);
          exchange.close();
        });
    exporter.start();
    String address = "127.0.0.1:" + exporter.getAddress().getPort();
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready();
        Receiver receiver = Receiver.tcp()) {
      fleet
          .start(
              "sink --listen tcp://127.0.0.1:%d --allow-target %s".formatted(Ports.free(), address))
          .awaitOutput("joined");
      String add =
          "schedule add a --cron @yearly --agents 1 --duration 5s --target " + receiver.url();
      assertThat(fleet.run(add + " --watch pid:1").err()).contains("use a Prometheus address");
      fleet.run(add + " --watch http://" + address + "/metrics#queue{name=\"main\"}");

      JsonNode report = fleet.json("wait " + fleet.run("schedule run a").out().strip());

      assertThat(report.get("series")).as(report.toString()).hasSize(1);
      assertThat(report.at("/series/0/labels/x").asText()).isEqualTo("a\"},");
      assertThat(report.get("timeline"))
          .map(row -> row.path("series").path(report.at("/series/0/key").asText()).asText("gap"))
          .contains("gap")
          .containsOnly("gap", "42.0");
    } finally {
      exporter.stop(0);
    }
  }
}
