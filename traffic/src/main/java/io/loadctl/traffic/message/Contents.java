package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.malformed.MalformedMix;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.replay.Replay;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Checks a stream's content before a run, fills in its defaults, and tells what follows from it.
 */
public final class Contents {
  private static final List<String> LINE_ENDS = List.of("escape", "keep");

  private Contents() {}

  /**
   * The content with its format chosen. Resolving it again changes nothing.
   *
   * @throws BadInputException whose place is a flag
   */
  public static ContentSpec resolve(ContentSpec given, List<Target> targets, FileSource files) {
    ParsedContent.of(given, files);
    Format format =
        given.getFormat().isEmpty()
            ? TargetFormats.usual(
                targets, format(given, targets), () -> MessageSampler.isObject(given, files))
            : format(given);
    ContentSpec.Builder spec = given.toBuilder().setFormat(format.label());
    TargetFormats.check(format, given, targets);
    checkStampField(given, format, targets);
    if (!keepsLineEnds(given)) {
      spec.clearLineEnds();
    }
    if (!given.getFraming().isEmpty()) {
      Framing framing = BadInputException.at("--framing", () -> Framing.parse(given.getFraming()));
      spec.setFraming(framing.label());
      if (!targets.isEmpty() && targets.stream().allMatch(t -> refuses(t, format, framing))) {
        throw new BadInputException(
            "--framing", targets.get(0) + " frames messages in its own way; leave it out");
      }
    }
    return spec.build();
  }

  /** Refuses what depends on the whole run: a size below header and stamp, a datagram too long. */
  public static void check(RunSpec run, int stream, FileSource files) {
    MalformedCheck.check(run, stream, files);
    MessageSource source = MessageSource.compile(run, stream, Origin.shortest(), files);
    for (Target target : targets(run.getStreams(stream))) {
      MessageWriter writer = source.writer(target);
      if (target.protocol().has(Protocol.Trait.DATAGRAMS)) {
        MessageSampler.checkDatagram(source, writer, target, run.getStreams(stream).getWire());
      }
    }
  }

  /** The mean size of a message with its framing, as this machine would send it. */
  public static double meanBytes(RunSpec run, int stream, FileSource files) {
    MessageSource source = MessageSource.compile(run, stream, Origin.example(), files);
    return targets(run.getStreams(stream)).stream()
        .mapToDouble(
            target ->
                MessageSampler.meanBytes(
                    source, MalformedMix.of(run.getStreams(stream).getContent()), target))
        .average()
        .orElseThrow();
  }

  /** The file that the content replays, read as its flags say. */
  public static Optional<Replay> replay(ContentSpec spec, FileSource files) {
    return ParsedContent.of(spec, files).text() instanceof Replay replay
        ? Optional.of(replay)
        : Optional.empty();
  }

  /** How many messages there are, for a replay that does not loop. */
  public static OptionalLong lineCount(ContentSpec spec, FileSource files) {
    return !spec.getReplayLoop() && ParsedContent.of(spec, files).text() instanceof Replay replay
        ? OptionalLong.of(replay.lines())
        : OptionalLong.empty();
  }

  /** The words of its dictionary, or the built-in ones. */
  public static Dictionary words(ContentSpec spec, FileSource files) {
    return ParsedContent.of(spec, files).padding();
  }

  public static boolean hasStampInField(ContentSpec spec) {
    return StampPlace.asked(spec) == StampPlace.FIELD;
  }

  /**
   * Whether all of a run's malformed messages of this kind have a stamp. An empty text has no room
   * for it.
   */
  public static boolean isStamped(String kind, RunSpec run) {
    return !kind.equals(Malformation.EMPTY.label())
        || run.getStreamsList().stream()
            .map(StreamSpec::getContent)
            .filter(content -> MalformedMix.of(content).has(Malformation.EMPTY))
            .allMatch(Contents::hasStampInField);
  }

  public static boolean hasSeveralLevels(ContentSpec spec) {
    return ParsedContent.priorities(spec).priorities().stream()
            .map(Priority::level)
            .distinct()
            .count()
        > 1;
  }

  /** What the user should know about resolved content that goes to these targets. */
  public static List<String> warnings(ContentSpec spec, List<Target> targets) {
    boolean ownFields =
        targets.stream().anyMatch(target -> target.protocol().has(Protocol.Trait.OWN_FIELDS));
    List<String> warnings = new ArrayList<>();
    Format format = format(spec);
    boolean showsPriority = spec.getPattern().matches("(?s).*\\b(facility|level)\\b.*");
    if (format == Format.RAW && hasHeaderFlag(spec) && !showsPriority && !ownFields) {
      warnings.add("the format raw has no header, so the header's flags change nothing");
    }
    if (format == Format.RFC3164 && (spec.hasMsgid() || spec.getStructuredDataCount() > 0)) {
      warnings.add("the format rfc3164 has no place for --msgid and --sd; they are left out");
    }
    if (format != Format.RAW && ParsedContent.priorities(spec).includes(Level.EMERG)) {
      warnings.add(
          "--priority includes emerg, which most hosts write to every terminal;"
              + " end it with ;*.!=emerg to leave that out");
    }
    return warnings;
  }

  /** The format that the spec names, or else the default for a target that asks for none. */
  static Format format(ContentSpec spec) {
    return format(spec, List.of());
  }

  private static Format format(ContentSpec spec, List<Target> targets) {
    if (!spec.getFormat().isEmpty()) {
      return BadInputException.at("--format", () -> Format.parse(spec.getFormat()));
    }
    boolean bare =
        spec.hasPattern()
            || spec.hasReplay()
            || targets.stream().anyMatch(target -> target.protocol().has(Protocol.Trait.BARE_TEXT));
    boolean needsHeader = hasHeaderFlag(spec) || hasStampInField(spec);
    return bare && !needsHeader ? Format.RAW : Format.RFC5424;
  }

  static boolean keepsLineEnds(ContentSpec spec) {
    String choice = spec.getLineEnds().strip().toLowerCase(Locale.ROOT);
    if (!spec.getLineEnds().isEmpty() && !LINE_ENDS.contains(choice)) {
      throw new BadInputException(
          "--line-ends", Suggestions.unknown("choice", spec.getLineEnds(), LINE_ENDS));
    }
    return choice.equals("keep");
  }

  private static void checkStampField(ContentSpec spec, Format format, List<Target> targets) {
    if (hasStampInField(spec)
        && !format.hasStampField()
        && !targets.stream()
            .allMatch(target -> target.protocol().has(Protocol.Trait.STAMP_FIELD))) {
      throw new BadInputException(
          "--stamp-in",
          "the format %s has no field for the stamp; use --format rfc5424, json or gelf, or --stamp-in start"
              .formatted(format.label()));
    }
  }

  private static boolean refuses(Target target, Format format, Framing framing) {
    return target.protocol().has(Protocol.Trait.FIXED_FRAMING)
        && framing != target.protocol().usualFraming(format, target.scheme());
  }

  private static boolean hasHeaderFlag(ContentSpec spec) {
    return spec.hasHost()
        || spec.getKeepHeader()
        || spec.hasTag()
        || spec.hasPid()
        || spec.hasMsgid()
        || spec.getLogPid()
        || spec.getHosts() != 0
        || spec.getStructuredDataCount() > 0
        || !spec.getPriority().isEmpty()
        || !spec.getUpTo().isEmpty();
  }

  /** Without a target, a run goes to the built-in sink over TCP. */
  static List<Target> targets(StreamSpec stream) {
    List<String> urls = stream.getWire().getTargetsList();
    return urls.isEmpty()
        ? List.of(Target.parse("tcp://localhost"))
        : urls.stream().map(Target::parse).toList();
  }
}
