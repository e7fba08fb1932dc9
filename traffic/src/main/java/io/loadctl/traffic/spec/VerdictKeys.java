package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.FILE;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.PERCENT;
import static io.loadctl.traffic.spec.SpecKey.Kind.SWITCH;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;
import static io.loadctl.traffic.spec.SpecKey.Kind.WORD;

import io.loadctl.traffic.spec.SpecKey.Needs;
import java.util.List;

/** The keys that say what a run must meet, and what its report compares it with. */
final class VerdictKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("threshold", "T", LIST, "thresholds")
              .withHelp(
                  "A rule to meet, such as loss<0.01%, p99<250ms or agent.rate>=95%. By default the rate must reach 99%, and nothing may fail, be lost, change or arrive twice."),
          new SpecKey("no-thresholds", "", SWITCH, "no_thresholds")
              .withHelp("Drop the default thresholds."),
          new SpecKey("abort-on-fail", "", SWITCH, "abort_on_fail")
              .withHelp("Stop as soon as a threshold is broken."),
          new SpecKey("baseline", "RUN", TEXT, "baseline")
              .withHelp(
                  "Miss a threshold when worse than this run; last-passed is the last passed run of the same name, and median:N the median of the last N."),
          new SpecKey("tolerance", "PERCENT", PERCENT, "tolerance_percent")
              .withHelp("How much worse than the baseline is still a pass."),
          new SpecKey("syslog-conf", "FILE", FILE, "syslog_conf")
              .withHelp("Add the expected count per action of this syslog.conf to the report."),
          new SpecKey("dialect", "NAME", WORD, "syslog_dialect")
              .withHelp(
                  "Whose rules that file follows: rsyslog (default), illumos or illumos-loghost.")
              .needs(Needs.FILE));

  private VerdictKeys() {}
}
