package io.loadctl.cli.statsd;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import java.util.function.Consumer;

/** {@code --statsd}: turns each snapshot of one run, and its final report, into metrics. */
public final class StatsdReporter implements Consumer<RunReport>, AutoCloseable {
  private static final int LONGEST_NAME = 100;

  private final Statsd statsd;
  private boolean timed;

  private StatsdReporter(Statsd statsd) {
    this.statsd = statsd;
  }

  public static StatsdReporter open(String hostPort) {
    HostPort address;
    try {
      address = HostPort.parse(hostPort);
    } catch (IllegalArgumentException e) {
      address = new HostPort("", 0);
    }
    if (address.port() == 0) {
      throw new BadInputException(
          "--statsd", "\"" + hostPort + "\" is not HOST:PORT, like 127.0.0.1:8125");
    }
    return new StatsdReporter(Statsd.open(address));
  }

  @Override
  public synchronized void accept(RunReport report) {
    String prefix = prefix(report.getName());
    Totals totals = report.getTotals();
    statsd.countTo(prefix + "messages.planned", totals.getPlanned());
    statsd.countTo(prefix + "messages.sent", totals.getSent());
    statsd.countTo(prefix + "messages.failed", totals.getFailed());
    statsd.countTo(prefix + "messages.skipped", totals.getSkipped());
    statsd.countTo(prefix + "messages.unknown", totals.getUnknown());
    statsd.countTo(prefix + "bytes", totals.getBytes());
    report.getPrioritiesMap().forEach((name, n) -> statsd.countTo(prefix + "priority." + name, n));
    statsd.gauge(prefix + "rate", totals.getRate());
    statsd.gauge(
        prefix + "agents",
        (double)
            report.getAgentsList().stream().filter(a -> a.getState().equals("sending")).count());
    if (report.hasLagMs()) {
      percentiles(prefix + "lag_ms.", report.getLagMs());
    }
    delivery(prefix, report.getDelivery());
    if (RunState.of(report).isOver()) {
      statsd.gauge(prefix + "passed", report.getPassed() ? 1 : 0);
      if (!timed) {
        statsd.timer(prefix + "duration", report.getDurationS() * 1000);
      }
      timed = true;
    }
    statsd.flush();
  }

  /** What no observer knows is left out, never sent as zero. */
  private void delivery(String prefix, Delivery delivery) {
    if (delivery.hasReceived()) {
      statsd.countTo(prefix + "messages.received", delivery.getReceived());
    }
    if (delivery.hasDuplicates()) {
      statsd.countTo(prefix + "messages.duplicates", delivery.getDuplicates());
    }
    if (delivery.hasLost()) {
      // A gauge, since it falls again when a late message arrives.
      statsd.gauge(prefix + "lost", (double) delivery.getLost());
    }
    if (delivery.hasLatencyMs()) {
      percentiles(prefix + "latency_ms.", delivery.getLatencyMs());
    }
  }

  /** Gauges, not timers: statsd would take percentiles of these percentiles. */
  private void percentiles(String prefix, Percentiles millis) {
    statsd.gauge(prefix + "p50", millis.getP50());
    statsd.gauge(prefix + "p99", millis.getP99());
    statsd.gauge(prefix + "max", millis.getMax());
  }

  /** The run's name is one part of the path, whatever it holds. */
  private static String prefix(String name) {
    String part = name.substring(0, Math.min(name.length(), LONGEST_NAME));
    return "loadctl." + (part.isEmpty() ? "run" : part.replaceAll("[^A-Za-z0-9_-]", "_")) + ".";
  }

  @Override
  public synchronized void close() {
    statsd.close();
  }
}
