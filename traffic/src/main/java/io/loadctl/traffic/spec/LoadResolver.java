package io.loadctl.traffic.spec;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.profile.Timetable;
import io.loadctl.traffic.replay.Replay;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Resolves a stream's rate or shapes, and its end. */
final class LoadResolver {
  private static final String DEFAULT_RATE = "1000";
  private static final Pattern BYTES = Pattern.compile("B ?(/s)? ?[,)]");

  private LoadResolver() {}

  /** The stream's content must be resolved already: a rate in bytes depends on it. */
  static LoadSpec resolve(RunSpec spec, int stream, FileSource files) {
    LoadSpec.Builder load = spec.getStreams(stream).getLoad().toBuilder();
    boolean shaped = load.getStagesCount() > 0;
    require(!shaped || load.getRate().isEmpty(), "--shape", "it cannot go with a rate; keep one");
    require(!load.hasCount() || load.getCount() > 0, "--count", "it must be at least 1");
    require(
        !(load.getForever() && load.hasDurationS()),
        "--duration",
        "give a time or forever, not both");
    if (load.hasDurationS()) {
      FieldChecks.seconds("--duration", load.getDurationS(), 0.001);
    }
    FieldChecks.oneOf("--arrivals", load.getArrivals(), "even", "poisson");
    ContentSpec content = spec.getStreams(stream).getContent();
    boolean timed = !content.getTiming().isEmpty();
    if (load.hasSpeed()) {
      require(timed || shaped, "--speed", "it needs --timing original, --shape or --shape-file");
      require(
          load.getSpeed() >= 0.001 && load.getSpeed() <= 1e6,
          "--speed",
          "it must be from 0.001 to 1,000,000");
    }
    if (timed) {
      resolveTiming(load, Contents.replay(content, files).orElseThrow());
    } else {
      load.clearTimetable();
    }
    if (!shaped) {
      resolveRate(load);
    }
    boolean inBytes =
        shaped
            ? load.getStagesList().stream().anyMatch(BYTES.asPredicate())
            : Rate.parse(load.getRate()).inBytes();
    if (inBytes && !load.hasMeanBytes()) {
      load.setMeanBytes(Contents.meanBytes(spec, stream, files));
    }
    // A file that is sent once is a count: each line goes, however long that takes.
    Contents.lineCount(content, files)
        .ifPresent(
            lines -> load.setCount(load.hasCount() ? Math.min(load.getCount(), lines) : lines));
    String where = shaped ? "--shape" : "--rate";
    long limit = BadInputException.at(where, () -> Profiles.limitNanos(load.build()));
    if (limit != Profile.ENDLESS) {
      load.setDurationS(load.hasDurationS() ? load.getDurationS() : limit / 1e9);
    }
    RunSpec.Builder whole = spec.toBuilder();
    whole.getStreamsBuilder(stream).setLoad(load);
    Profile profile =
        BadInputException.at(where, () -> Profiles.of(whole.build(), stream, List.of()));
    require(
        profile.peakRate() > 0,
        shaped ? "--shape or --shape-file" : where,
        "it would send nothing; give a rate above 0");
    return load.build();
  }

  private static void resolveTiming(LoadSpec.Builder load, Replay replay) {
    // A load that has its timetable has the mean as its rate.
    require(
        load.getStagesCount() == 0 && (load.getRate().isEmpty() || !load.getTimetable().isEmpty()),
        "--timing",
        "it cannot go with a rate or a shape; keep one, and use --speed for more load");
    require(
        !load.getArrivals().equals("poisson"),
        "--arrivals",
        "it cannot go with --timing; keep one");
    double speed = Profiles.speed(load.build());
    Timetable timetable =
        BadInputException.at(
            "--replay", () -> Timetable.of(replay.lines(), replay::nanosOf, speed));
    double mean = Math.min(1e10, timetable.count() * 1e9 / timetable.passNanos());
    load.setTimetable(timetable.encode()).setRate(String.format(Locale.ROOT, "%.9f", mean));
  }

  private static void resolveRate(LoadSpec.Builder load) {
    if (load.getRate().isEmpty()) {
      load.setRate(DEFAULT_RATE);
    }
    Rate rate = BadInputException.at("--rate", () -> Rate.parse(load.getRate()));
    require(
        !rate.isMax() || !load.getArrivals().equals("poisson"),
        "--arrivals",
        "poisson needs a rate in numbers, not max");
  }
}
