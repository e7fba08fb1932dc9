package io.loadctl.cli.imitate;

import io.loadctl.cli.statsd.Statsd;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The lines and metrics of lumbersexual, which scripts and dashboards rely on to the letter. */
final class LumbersexualOutput {
  private final PrintStream out;
  private final boolean json;
  private final @Nullable Statsd statsd;
  private final String thread = "lumbersexual.thread." + UUID.randomUUID() + ".";

  LumbersexualOutput(PrintStream out, boolean json, @Nullable Statsd statsd) {
    this.out = out;
    this.json = json;
    this.statsd = statsd;
  }

  void printLine(String line) {
    if (!json) {
      out.println(line);
    }
  }

  /** What {@code --json} prints in place of the lines. */
  void document(String text) {
    if (json) {
      out.println(text);
    }
  }

  void progress(RunReport snapshot) {
    send(
        to -> snapshot.getPrioritiesMap().forEach((name, sent) -> to.countTo(counter(name), sent)));
  }

  void ended(RunReport report) {
    long sent = report.getTotals().getSent();
    double seconds = RunEnding.sendingSeconds(report);
    double rate = seconds > 0 ? sent / seconds : 0;
    printLine("Sent: " + sent);
    printLine("Elapsed time: " + decimal(seconds));
    printLine("Messages per second: " + decimal(rate));
    send(
        to -> {
          to.gauge("lumbersexual.run.messages_total", (double) sent);
          // The original puts seconds into a timer, and dashboards have allowed for that.
          to.timer("lumbersexual.run.elapsed", seconds);
          to.gauge("lumbersexual.run.rate", rate);
        });
  }

  void found(Duration measured, Duration adjusted) {
    printLine("Measured Latency: " + decimal(Durations.seconds(measured)));
    printLine("Interval Adjusted Latency: " + decimal(Durations.seconds(adjusted)));
    send(
        to -> {
          runs(to, true);
          to.gauge("lumbersexual.latency.rtt.measured", Durations.seconds(measured));
          to.gauge("lumbersexual.latency.rtt.adjusted", Durations.seconds(adjusted));
        });
  }

  void notFound(String id) {
    printLine("Latency: unknown, uuid " + id + " not found");
    send(to -> runs(to, false));
  }

  /** As Ruby prints a float, but never with an exponent. */
  static String decimal(double value) {
    return BigDecimal.valueOf(value).toPlainString();
  }

  private static void runs(Statsd to, boolean found) {
    to.gauge("lumbersexual.latency.runs.failed", found ? 0 : 1);
    to.gauge("lumbersexual.latency.runs.successful", found ? 1 : 0);
  }

  /** The original's path holds syslog.h's constants, the level first: local0.info is 6.128. */
  private String counter(String priority) {
    int dot = priority.indexOf('.');
    int facility = Facility.parse(priority.substring(0, dot)).code() << 3;
    int level = Level.parse(priority.substring(dot + 1)).code();
    return thread + level + "." + facility + ".messages_sent";
  }

  private void send(Consumer<Statsd> metrics) {
    if (statsd != null) {
      metrics.accept(statsd);
      statsd.flush();
    }
  }
}
