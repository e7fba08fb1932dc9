package io.loadctl.traffic.spec;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.profile.Timetable;
import io.loadctl.traffic.replay.Replay;
import io.loadctl.traffic.targets.Target;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** What the user should know about a resolved stream's replay and targets. */
final class StreamWarnings {

  private static final Duration NOTICEABLE_ERROR = Duration.ofMillis(20);
  private static final Duration LONG_PAUSE = Duration.ofMinutes(10);

  private final StreamSpec stream;
  private final FileSource files;
  private final MessageSource source;
  private final List<Target> targets;
  private final List<String> warnings = new ArrayList<>();

  private StreamWarnings(RunSpec run, int index, FileSource files) {

    this.stream = run.getStreams(index);
    this.files = files;
    this.source = MessageSource.compile(run, index, Origin.example(), files);
    this.targets = WireResolver.targets(stream.getWire());
  }

  static List<String> of(RunSpec run, FileSource files) {
    return IntStream.range(0, run.getStreamsCount())
        .mapToObj(index -> new StreamWarnings(run, index, files).find())
        .flatMap(List::stream)
        .toList();
  }

  private List<String> find() {
    Contents.replay(stream.getContent(), files)
        .map(Replay::statistics)
        .ifPresent(this::aboutReplay);

    targets.forEach(target -> warnings.addAll(target.protocol().warnings(target)));
    return warnings;
  }

  private void aboutReplay(Replay.Statistics statistics) {
    ContentSpec content = stream.getContent();
    boolean escaped =
        content.getLineEnds().isEmpty()
            && !source.format().isJson()
            && targets.stream().anyMatch(target -> source.framing(target).end().endsWith("\n"));
    if (statistics.withSeveralLines() > 0 && escaped) {
      warnings.add(
          "the replay has records of several lines, whose line ends are written as \\n;"
              + " add --line-ends keep to send them as lines");
    }
    if (statistics.late() > 0) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%,d records of the replay are too far out of order to go at their own time, and go"
                  + " later; sort the file by time",
              statistics.late()));
    }
    if (!stream.getLoad().getTimetable().isEmpty()) {
      aboutTiming(Timetable.decode(stream.getLoad().getTimetable()));
    }
  }

  private void aboutTiming(Timetable timetable) {
    if (timetable.toleranceNanos() > NOTICEABLE_ERROR.toNanos()) {
      warnings.add(
          "the replay has too many different times to keep each; a record may be up to "
              + Durations.format(Duration.ofNanos(timetable.toleranceNanos()))
              + " from its time");
    }
    if (timetable.longestPauseNanos() > LONG_PAUSE.toNanos()) {
      warnings.add(
          "the replay has a pause of "
              + Durations.format(Duration.ofNanos(timetable.longestPauseNanos()))
              + "; raise --speed, or remove lines with a wrong time");
    }
  }
}
