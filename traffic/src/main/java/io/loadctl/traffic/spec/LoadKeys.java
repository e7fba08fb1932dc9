package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.COUNT;
import static io.loadctl.traffic.spec.SpecKey.Kind.DURATION;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.RATE_PER_AGENT;
import static io.loadctl.traffic.spec.SpecKey.Kind.RATE_TABLE;
import static io.loadctl.traffic.spec.SpecKey.Kind.RUN_TIME;
import static io.loadctl.traffic.spec.SpecKey.Kind.SWITCH;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;
import static io.loadctl.traffic.spec.SpecKey.Kind.WORD;

import io.loadctl.traffic.spec.SpecKey.Needs;
import java.util.List;

/** The keys that say how many messages are due when. */
final class LoadKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("rate", "R", TEXT, "load.rate")
              .withHelp(
                  "The whole fleet's messages a second: 200000, 200k, 1.5M, 0.5, 50MB/s or max. Default: 1000."),
          new SpecKey("rate-per-agent", "R", RATE_PER_AGENT, "load.rate")
              .withHelp("Instead, each agent's own rate, never dealt to others."),
          new SpecKey("duration", "D", RUN_TIME, "load.duration_s")
              .withHelp(
                  "How long to send: 90s, 1h30m or forever. Default: 10s, or the length of the shapes."),
          new SpecKey("count", "N", COUNT, "load.count")
              .withHelp("An exact total. With a duration too, the first to be reached."),
          new SpecKey("shape", "SHAPE", LIST, "load.stages")
              .withHelp(
                  "Instead of a rate: hold(RATE), ramp(FROM, TO), steps(FROM, TO, STEPS), spike(BASE, PEAK, AT, FOR), sine(LOW, HIGH, PERIOD) or bursts(RATE, ON, OFF), each with its length as an optional last argument. Several follow each other."),
          new SpecKey("shape-file", "CSV", RATE_TABLE, "load.stages")
              .withHelp(
                  "Instead of a rate: rows of time and rate, or an export of a dashboard or a database."),
          new SpecKey("shape-column", "NAME", TEXT, "load.stages")
              .withHelp("Which column of the --shape-file is the rate.")
              .needs(Needs.FILE),
          new SpecKey("shape-values", "KIND", TEXT, "load.stages")
              .withHelp(
                  "counts or rates: what the values of a --shape-file are, if its headings do not say.")
              .needs(Needs.FILE),
          new SpecKey("date-order", "ORDER", TEXT, "content.date_order")
              .withHelp(
                  "day-first or month-first: how to read 01/02/2026 in a --replay or --shape-file that does not show it.")
              .needs(Needs.FILE),
          new SpecKey("timing", "original", WORD, "content.timing")
              .withHelp(
                  "Instead of a rate: replay each record at its own time. A line with no time belongs to the record before it.")
              .needs(Needs.FILE),
          new SpecKey("speed", "X", TEXT, "load.speed")
              .withHelp(
                  "Play --timing original X times as fast, or shapes in 1/X of their time at the same rates."),
          new SpecKey("retime", "", SWITCH, "content.retime")
              .withHelp(
                  "Put the time of sending in place of each replayed record's own, and move its other times as far.")
              .needs(Needs.FILE),
          new SpecKey("keep-header", "", SWITCH, "content.keep_header")
              .withHelp("Take host, tag and priority from a replayed line's own syslog header.")
              .needs(Needs.FILE),
          new SpecKey("per-agent", "", SWITCH, "load.per_agent")
              .withHelp("Each agent runs the whole shape or count."),
          new SpecKey("arrivals", "KIND", WORD, "load.arrivals")
              .withHelp("even (default) or poisson."),
          new SpecKey("burst", "D", DURATION, "burst_s")
              .withHelp("How far a stalled sender may fall behind before it skips. Default: 1s."));

  private LoadKeys() {}
}
