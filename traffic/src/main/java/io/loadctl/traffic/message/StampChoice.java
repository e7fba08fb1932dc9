package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SecondStamp;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Decides which of the two stamps a stream's messages carry. */
public final class StampChoice {
  /** What the user is told when {@link #withoutWanted} was used. */
  public static final String FALLBACK_NOTE =
      "an agent or sink of an earlier release knows only the first stamp, so the run uses that: it"
          + " ends the text, checks only the last line, and carries no priority";

  private static final Pattern SCOPE_OF_PRIORITY = Pattern.compile("(?i)[{,]\\s*(level|facility)");
  private static final int SAMPLES = 256;

  private StampChoice() {}

  /** The spec for a fleet in which some process knows only the first stamp. */
  public static RunSpec withoutWanted(RunSpec resolved) {
    RunSpec.Builder spec = resolved.toBuilder();
    for (StreamSpec.Builder stream : spec.getStreamsBuilderList()) {
      if (stream.getContent().getSecondStamp() == SecondStamp.SECOND_STAMP_WANTED) {
        stream.getContentBuilder().clearSecondStamp();
      }
    }
    return spec.build();
  }

  /** Unspecified, which is the first stamp, unless the second adds something to this run. */
  static SecondStamp of(RunSpec run, int stream, FileSource files) {
    ContentSpec spec = run.getStreams(stream).getContent();
    MessageSource source = MessageSource.compile(run, stream, Origin.shortest(), files);
    // Also without stamps, since an agent that does not know the field cannot parse the pattern.
    if (spec.hasPattern() && source.content().hasSlots()) {
      return SecondStamp.SECOND_STAMP_NEEDED;
    }
    if (run.getVerifyCount() == 0) {
      return SecondStamp.SECOND_STAMP_UNSPECIFIED;
    }
    StampPlace place = StampPlace.asked(spec);
    if (place == StampPlace.START
        || place == StampPlace.FIELD
        || Contents.keepsLineEnds(spec)
        || run.getThresholdsList().stream().anyMatch(SCOPE_OF_PRIORITY.asPredicate())) {
      return SecondStamp.SECOND_STAMP_NEEDED;
    }
    boolean wanted =
        (place == StampPlace.PATTERN && !spec.getPreset().isEmpty())
            || spec.getKeepHeader()
            || hasSeveralPriorities(run, source)
            || textsGain(source, sendsLineEnds(source, run.getStreams(stream)));
    return wanted ? SecondStamp.SECOND_STAMP_WANTED : SecondStamp.SECOND_STAMP_UNSPECIFIED;
  }

  private static boolean hasSeveralPriorities(RunSpec run, MessageSource source) {
    return source.content().priorities().priorities().size() > 1
        || run.getStreamsList().stream()
                .map(each -> List.of(each.getContent().getPriority(), each.getContent().getUpTo()))
                .distinct()
                .count()
            > 1;
  }

  private static boolean sendsLineEnds(MessageSource source, StreamSpec stream) {
    return source.format().isJson()
        || Contents.targets(stream).stream()
            .map(source::framing)
            .anyMatch(framing -> framing != Framing.LF && framing != Framing.CRLF);
  }

  /** Whether some texts are JSON objects, have several lines, or have priorities of their own. */
  private static boolean textsGain(MessageSource source, boolean sendsLineEnds) {
    Step text = source.text(Escape.NONE);
    byte[] out = new byte[text.maxBytes() + Step.SLACK];
    Moment moment = new Moment();
    Set<Integer> priorities = new HashSet<>();
    for (int index = 0; index < SAMPLES; index++) {
      moment.set(index, MessageSource.SAMPLE_NANOS, source.priorities().at(index));
      int end = text.write(out, 0, index, moment);
      priorities.add(PriorityCycle.written(out, 0, end));
      if (SizeFitter.isObject(out, 0, end) || (sendsLineEnds && hasLineFeed(out, end))) {
        return true;
      }
    }
    return priorities.size() > 1;
  }

  private static boolean hasLineFeed(byte[] text, int end) {
    for (int at = 0; at < end; at++) {
      if (text[at] == '\n') {
        return true;
      }
    }
    return false;
  }
}
