package io.loadctl.acceptance.report;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An rsyslogd forwards to a second one, which is killed for 15 s. The second one's file is counted
 * and timed here, without loadctl.
 */
final class Drill {
  static final int RATE = 500;
  static final int SECONDS = 28;

  private static final Duration DEAD = Duration.ofSeconds(15);
  private static final Pattern STAMP = Pattern.compile("lcd\\w{8}-\\w{32}");

  final Set<String> distinct = new HashSet<>();
  long lines;
  double silenceS;
  double catchUpS;
  final Child.Result result;

  private final InputStream filed;
  private final StringBuilder unfinishedLine = new StringBuilder();
  private double grewAtS;

  /** The action has the second server's port as its {@code %d}. */
  Drill(Path home, String forward) {
    int edgePort = Ports.free();
    int centralPort = Ports.free();
    Path file = home.resolve("messages");
    Rsyslog.Builder second = Rsyslog.in(home.resolve("central")).withoutRecords();
    second.config("action(type=\"omfile\" file=\"%s\")".formatted(file));
    String line =
        "start --json --rate %d --duration %ds --burst 1m --drain 4s --target tcp://127.0.0.1:%d --verify file:%s"
            .formatted(RATE, SECONDS, edgePort, file);
    try (InputStream in = Files.newInputStream(Files.createFile(file));
        Rsyslog central =
            (forward.contains("omrelp") ? second.relp(centralPort) : second.tcp(centralPort))
                .start();
        Rsyslog edge =
            Rsyslog.in(home.resolve("edge"))
                .tcp(edgePort)
                .withoutRecords()
                .config(forward.formatted(centralPort))
                .start();
        Child run = new Loadctl(home).start(line.split(" "))) {
      filed = in;
      watch(central, run);
      result = run.finish();
      edge.kill();
      read();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void watch(Rsyslog central, Child run) {
    until(() -> distinct.size() >= 2 * RATE);
    double startS = grewAtS - (double) distinct.size() / RATE;
    central.kill();
    read();
    double diedS = grewAtS;
    until(() -> nowS() - diedS >= DEAD.toSeconds());
    central.restart();
    until(() -> grewAtS > diedS);
    double backS = grewAtS;
    silenceS = backS - diedS;
    until(
        () ->
            !run.isAlive() || distinct.size() >= RATE * (Math.min(nowS() - startS, SECONDS) - 0.2));
    catchUpS = nowS() - backS;
  }

  JsonNode report() {
    return Loadctl.json(result);
  }

  private void until(BooleanSupplier condition) {
    await()
        .atMost(Child.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(25))
        .until(
            () -> {
              read();
              return condition.getAsBoolean();
            });
  }

  private void read() {
    try {
      unfinishedLine.append(new String(filed.readAllBytes(), ISO_8859_1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    int end = unfinishedLine.lastIndexOf("\n") + 1;
    for (Matcher stamp = STAMP.matcher(unfinishedLine).region(0, end); stamp.find(); lines++) {
      distinct.add(stamp.group());
      grewAtS = nowS();
    }
    unfinishedLine.delete(0, end);
  }

  private static double nowS() {
    return System.nanoTime() / 1e9;
  }
}
