package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Turns what a spec says about load into a {@link Profile}. */
public final class Profiles {
  public static final int MAX_STAGES = 100_000;
  private static final Duration DEFAULT_DURATION = Duration.ofSeconds(10);

  private Profiles() {}

  /** The plan of one stream, with the changes that {@code adjust} has made, oldest first. */
  public static Profile of(RunSpec spec, int stream, List<RateChange> changes) {
    LoadSpec load = spec.getStreams(stream).getLoad();
    long count = load.hasCount() ? load.getCount() : Profile.ENDLESS;
    long limit = limitNanos(load);
    boolean countAlone = load.hasCount() && !load.hasDurationS();
    if (!load.getTimetable().isEmpty()) {
      return TimedProfile.of(Timetable.decode(load.getTimetable()), count, limit, !countAlone);
    }
    if (load.getStagesCount() == 0 && Rate.parse(load.getRate()).isMax()) {
      return new UnpacedProfile(count, limit);
    }
    Curve curve = new Curve(load.getStagesCount() > 0 ? stages(load) : constant(load, changes));
    double amount = limit == Profile.ENDLESS ? Double.MAX_VALUE : curve.amount(limit);
    long total = limit == Profile.ENDLESS ? count : Arrivals.EVEN.countBelow(amount);
    long duration = limit;
    if (count != Profile.ENDLESS && count <= total) {
      total = count;
      amount = Math.min(amount, (double) count);
      long reached = curve.timeOf(Math.nextDown((double) count)) + 1;
      duration = Math.min(limit, reached >= Curve.HORIZON ? Profile.ENDLESS : reached);
    }
    Arrivals arrivals =
        load.getArrivals().equals("poisson")
            ? new PoissonArrivals(spec.getSeed() * 31 + stream, total, amount)
            : Arrivals.EVEN;
    return new PacedProfile(curve, arrivals, total, duration, !countAlone);
  }

  /** The plans of all streams. */
  public static List<Profile> all(RunSpec spec, List<RateChange> changes) {
    List<Profile> profiles = new ArrayList<>();
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      profiles.add(of(spec, stream, changes));
    }
    return profiles;
  }

  /** Refuses a change of rate that this run cannot follow, and otherwise gives it in messages. */
  public static double checkChange(RunSpec spec, String rate) {
    LoadSpec load = spec.getStreams(0).getLoad();
    if (spec.getStreamsCount() > 1
        || load.getStagesCount() > 0
        || !load.getTimetable().isEmpty()
        || load.getArrivals().equals("poisson")
        || Rate.parse(load.getRate()).isMax()) {
      throw new BadInputException(
          "only a run with one stream at an even, constant rate can be adjusted; stop this one and start another");
    }
    return BadInputException.at(
        "--rate",
        () -> {
          Rate parsed = Rate.parse(rate);
          require(!parsed.isMax(), "a run cannot be adjusted to max; give a number");
          return parsed.messages(load.getMeanBytes());
        });
  }

  /** The load's duration, which is that of its stages or 10 s where nothing else bounds it. */
  public static long limitNanos(LoadSpec load) {
    if (load.hasDurationS()) {
      return Durations.ofSeconds(load.getDurationS()).toNanos();
    }
    if (load.getForever() || load.hasCount()) {
      return Profile.ENDLESS;
    }
    return load.getStagesCount() == 0
        ? DEFAULT_DURATION.toNanos()
        : stages(load).stream().mapToLong(Stage::nanos).sum();
  }

  /** By how much the load's times are divided. */
  public static double speed(LoadSpec load) {
    return load.hasSpeed() ? load.getSpeed() : 1;
  }

  private static List<Stage> constant(LoadSpec load, List<RateChange> changes) {
    List<Stage> stages = new ArrayList<>();
    String rate = load.getRate();
    long from = 0;
    for (RateChange change : changes) {
      long until = Math.max(from, change.getFromNanos());
      stages.add(new Stage.Hold(Rate.parse(rate).messages(load.getMeanBytes()), until - from));
      rate = change.getRate();
      from = until;
    }
    stages.add(new Stage.Hold(Rate.parse(rate).messages(load.getMeanBytes()), Curve.HORIZON));
    return stages;
  }

  private static List<Stage> stages(LoadSpec load) {
    List<Stage> stages = new ArrayList<>();
    long nanos = 0;
    for (String text : load.getStagesList()) {
      for (Stage stage : BadInputException.at(text, () -> stages(load, text))) {
        stages.add(stage);
        nanos += stage.nanos();
      }
      if (stages.size() > MAX_STAGES || nanos > Durations.MAX.toNanos()) {
        throw new BadInputException("shapes are limited to 100,000 stages and 3650d together");
      }
    }
    return stages;
  }

  private static List<Stage> stages(LoadSpec load, String text) {
    Shape.Call call = Shape.parse(text, load.getMeanBytes(), speed(load));
    if (!call.hasLength() && load.getStagesCount() > 1) {
      throw new BadInputException("each of several shapes needs a LENGTH: " + call.shape().usage());
    }
    if (load.hasDurationS()) {
      return call.stages(Durations.ofSeconds(load.getDurationS()).toNanos());
    }
    boolean open = load.getForever() || load.hasCount();
    boolean periodic =
        call.shape() == Shape.SINE || call.shape() == Shape.BURSTS || call.shape() == Shape.HOLD;
    if (open && !periodic && !call.hasLength()) {
      throw new BadInputException("with no duration it needs a LENGTH: " + call.shape().usage());
    }
    return call.stages((open ? Durations.MAX : DEFAULT_DURATION).toNanos());
  }
}
