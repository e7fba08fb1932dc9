package io.loadctl.cli.terminal;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.profile.Timetable;
import io.loadctl.traffic.targets.UrlSecrets;
import java.time.Duration;
import java.util.List;

/** What a spec asks for, in a line. */
public final class Plans {
  private static final int TARGETS_SHOWN = 3;

  private Plans() {}

  /** For example {@code 200,000/s for 1m, 40 agents -> tls://logs:6514}. */
  public static String describe(RunSpec spec, long agents) {
    String load =
        spec.getStreamsCount() == 1
            ? load(spec.getStreams(0).getLoad())
            : Figures.count(spec.getStreamsCount(), "stream");
    return load
        + ", "
        + Figures.count(agents, "agent")
        + " -> "
        + (spec.getBuiltinSink()
            ? "the built-in sink"
            : String.join(", ", shortened(targets(spec))));
  }

  public static List<String> targets(RunSpec spec) {
    return spec.getStreamsList().stream()
        .map(StreamSpec::getWire)
        .flatMap(wire -> wire.getTargetsList().stream())
        .map(UrlSecrets::hide)
        .distinct()
        .toList();
  }

  private static List<String> shortened(List<String> targets) {
    return targets.size() <= TARGETS_SHOWN
        ? targets
        : List.of(targets.get(0), "and " + (targets.size() - 1) + " more");
  }

  private static String load(LoadSpec load) {
    String text = pace(load) + (load.getPerAgent() ? " per agent" : "");
    if (load.hasDurationS()) {
      text += " for " + Durations.format(Durations.ofSeconds(load.getDurationS()));
    }
    if (load.hasCount()) {
      return text
          + (load.hasDurationS() ? " or " : " for ")
          + Figures.count(load.getCount(), "message");
    }
    return load.hasDurationS() ? text : text + " until stopped";
  }

  private static String pace(LoadSpec load) {
    if (!load.getTimetable().isEmpty()) {
      Duration pass = Duration.ofNanos(Timetable.decode(load.getTimetable()).passNanos());
      return "the replay's timing (" + Durations.format(pass) + " a pass)";
    }
    if (load.getStagesCount() > 0) {
      return load.getStagesCount() == 1
          ? load.getStages(0)
          : Figures.count(load.getStagesCount(), "stage");
    }
    Rate rate = Rate.parse(load.getRate());
    if (rate.isMax()) {
      return "full speed";
    }
    return rate.inBytes() ? Figures.bytes(rate.perSecond()) + "/s" : Figures.rate(rate.perSecond());
  }
}
