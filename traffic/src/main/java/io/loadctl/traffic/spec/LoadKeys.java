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
                  "Send this many messages a second, from all agents together. Examples: 0.5, 200k, 1.5M, 50MB/s, max. Default: 1000.")
              .inForm("Messages a second from all agents together, such as 200k, 50MB/s or max."),
          new SpecKey("rate-per-agent", "R", RATE_PER_AGENT, "load.rate")
              .withHelp(
                  "Send this many messages a second from each agent, instead of --rate. If an agent is lost, the others do not send more."),
          new SpecKey("duration", "D", RUN_TIME, "load.duration_s")
              .withHelp(
                  "Send for this long, such as 90s, 1h30m or forever. Default: 10s, or the length of the shapes."),
          new SpecKey("count", "N", COUNT, "load.count")
              .withHelp(
                  "Send exactly this many messages. With --duration too, the run ends at whichever comes first."),
          new SpecKey("shape", "SHAPE", LIST, "load.stages")
              .withHelp(
                  "Change the rate over time, instead of --rate: hold(RATE), ramp(FROM, TO), steps(FROM, TO, STEPS), spike(BASE, PEAK, AT, FOR), sine(LOW, HIGH, PERIOD) or bursts(RATE, ON, OFF). One more argument gives the length of a shape. Several shapes run one after the other."),
          new SpecKey("shape-file", "CSV", RATE_TABLE, "load.stages")
              .withHelp(
                  "Follow the times and rates in this file, instead of --rate. It may be an export from a dashboard or a database."),
          new SpecKey("shape-column", "NAME", TEXT, "load.stages")
              .withHelp("Take the rate from this column of the --shape-file.")
              .needs(Needs.FILE),
          new SpecKey("shape-values", "KIND", TEXT, "load.stages")
              .withHelp(
                  "Read the values of the --shape-file as counts or as rates. It is needed only if the headings do not say which.")
              .needs(Needs.FILE),
          new SpecKey("date-order", "ORDER", TEXT, "content.date_order")
              .withHelp(
                  "Read a date like 01/02/2026 as day-first or month-first. It is needed only if the dates in a --replay or --shape-file fit both.")
              .needs(Needs.FILE),
          new SpecKey("timing", "original", WORD, "content.timing")
              .withHelp(
                  "Replay each record at its own time, instead of --rate. A line with no time belongs to the record before it.")
              .needs(Needs.FILE),
          new SpecKey("speed", "X", TEXT, "load.speed")
              .withHelp(
                  "Run X times as fast. Shapes get shorter and keep their rates; a replay at its original timing gets a higher rate."),
          new SpecKey("retime", "", SWITCH, "content.retime")
              .withHelp(
                  "Replace each replayed record's time with the time of sending. Other times in the record move by the same amount.")
              .needs(Needs.FILE),
          new SpecKey("keep-header", "", SWITCH, "content.keep_header")
              .withHelp("Take host, tag and priority from a replayed line's own syslog header.")
              .needs(Needs.FILE),
          new SpecKey("per-agent", "", SWITCH, "load.per_agent")
              .withHelp("Let each agent send the whole shape or count, instead of a part of it."),
          new SpecKey("arrivals", "KIND", WORD, "load.arrivals")
              .withHelp(
                  "Send at equal intervals (even) or at random ones (poisson). Default: even."),
          new SpecKey("burst", "D", DURATION, "burst_s")
              .withHelp(
                  "Let a sender fall this far behind the plan before it skips messages. Default: 1s."));

  private LoadKeys() {}
}
