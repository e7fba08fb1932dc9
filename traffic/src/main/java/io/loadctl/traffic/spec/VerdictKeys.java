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
                  "Fail the run unless it meets this rule, such as loss<0.01%, p99<250ms or agent.rate>=95%. By default the rate must reach 99% of the plan, and no message may fail, be lost, change or arrive twice."),
          new SpecKey("no-thresholds", "", SWITCH, "no_thresholds")
              .withHelp("Do not apply the default thresholds."),
          new SpecKey("abort-on-fail", "", SWITCH, "abort_on_fail")
              .withHelp("Stop as soon as a threshold can no longer be met."),
          new SpecKey("baseline", "RUN", TEXT, "baseline")
              .withHelp(
                  "Fail the run if it is worse than this earlier one. last-passed is the last run of the same name that passed, and median:N is the median of the last N."),
          new SpecKey("tolerance", "PERCENT", PERCENT, "tolerance_percent")
              .withHelp("Let a run be this much worse than its baseline and still pass."),
          new SpecKey("syslog-conf", "FILE", FILE, "syslog_conf")
              .withHelp("Report how many messages each action in this syslog.conf should get."),
          new SpecKey("dialect", "NAME", WORD, "syslog_dialect")
              .withHelp(
                  "Read the --syslog-conf as rsyslog, illumos or illumos-loghost does. Default: rsyslog.")
              .needs(Needs.FILE));

  private VerdictKeys() {}
}
