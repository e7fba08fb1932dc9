package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.malformed.MalformedMix;
import io.loadctl.traffic.malformed.MalformedShare;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.FieldStamp;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.replay.KeptHeaders;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One stream's messages as one agent sends them. Any thread may ask it for a writer of its own. */
public final class MessageSource {
  /** The time of the messages that are written only to be measured. */
  static final long SAMPLE_NANOS = 1_800_000_000_000_000_000L;

  private static final int HEADER_SAMPLES = 48;

  private final ContentSpec spec;
  private final ParsedContent content;
  private final Origin origin;
  private final StampPlace stampPlace;
  private final Format format;
  private final CompileContext.Setting setting;
  private final PriorityCycle priorities;
  private final @Nullable Malformation malformation;

  private MessageSource(RunSpec run, int stream, Origin origin, FileSource files) {
    this.spec = run.getStreams(stream).getContent();
    this.content = ParsedContent.of(spec, files);
    this.origin = origin;
    this.stampPlace = run.getVerifyCount() > 0 ? StampPlace.asked(spec) : StampPlace.NOWHERE;
    this.format = Contents.format(spec);
    KeptHeaders kept = KeptHeaders.of(content.text());
    List<Integer> values =
        Stream.concat(
                content.priorities().priorities().stream().map(Priority::value),
                kept == null ? Stream.empty() : kept.priorities().stream())
            .distinct()
            .toList();
    long seed = Dice.roll(Dice.roll(0, run.getSeed()), stream);
    this.setting =
        new CompileContext.Setting(
            seed, origin.agentName(), origin.hostName(), origin.pid(), origin.zone(), values);
    this.priorities = new PriorityCycle(content.priorities(), kept, salt("priority"));
    this.malformation = null;
  }

  private MessageSource(MessageSource good, MalformedShare share) {
    this.spec = good.spec;
    this.origin = good.origin;
    this.format = good.format;
    this.setting = good.setting;
    this.priorities = good.priorities;
    this.malformation = share.kind();
    boolean inText = good.isStamped() && good.stampPlace != StampPlace.FIELD;
    switch (share.kind()) {
      case EMPTY -> {
        this.content =
            good.content.with(new Text(""), SizeRange.of(ContentSpec.getDefaultInstance()));
        this.stampPlace = inText ? StampPlace.NOWHERE : good.stampPlace;
      }
      case OVERSIZE -> {
        SizeRange size = new SizeRange(share.bytes(), share.bytes(), true, MalformedMix.FLAG);
        this.content = good.content.with(good.content.text(), size);
        // There it survives a cut, which then counts as a change and not as a loss.
        this.stampPlace = inText ? StampPlace.START : good.stampPlace;
      }
      default -> {
        this.content = good.content;
        this.stampPlace = good.stampPlace;
      }
    }
  }

  /**
   * Loads a stream's files and parses its patterns, or finds that this process already has.
   *
   * @throws BadInputException also for a file that cannot be read
   */
  public static MessageSource compile(RunSpec run, int stream, Origin origin, FileSource files) {
    return new MessageSource(run, stream, origin, files);
  }

  public Format format() {
    return format;
  }

  public Framing framing(Target target) {
    return spec.getFraming().isEmpty() || target.protocol().has(Protocol.Trait.FIXED_FRAMING)
        ? target.protocol().usualFraming(format, target.scheme())
        : Framing.parse(spec.getFraming());
  }

  /**
   * Compiles a writer for one thread.
   *
   * @throws BadInputException if this agent's header does not fit the size
   */
  public MessageWriter writer(Target target) {
    return writer(target, null);
  }

  /** As {@link #writer(Target)}, with each message made into a record of the target's protocol. */
  public MessageWriter writer(Target target, Envelope.@Nullable Factory envelope) {
    MessageWriter good = uniformWriter(target, envelope);
    if (spec.getMalformedCount() == 0) {
      return good;
    }
    MalformedMix mix = MalformedMix.of(spec);
    List<MessageWriter> bad =
        mix.shares().stream()
            .map(share -> malformed(share).uniformWriter(target, envelope))
            .toList();
    return new MalformingWriter(mix, salt("malformed"), good, bad);
  }

  /** The same stream, with every message of one kind. Their times are the caller's to shift. */
  MessageSource malformed(MalformedShare share) {
    return new MessageSource(this, share);
  }

  /** Null for the source of good messages. */
  @Nullable Malformation malformation() {
    return malformation;
  }

  /** A writer of only good messages or, from a {@link #malformed} source, of only bad ones. */
  MessageWriter uniformWriter(Target target, Envelope.@Nullable Factory envelope) {
    SizeRange size = content.size();
    MessageComposer full = composer(target, origin.runId(), envelope);
    if (!size.isLimited() || full.overhead(HEADER_SAMPLES) <= size.min()) {
      return full;
    }
    // The run's id is the one part of a header that nobody asked for.
    MessageComposer lean = composer(target, "", envelope);
    int needed = lean.overhead(HEADER_SAMPLES);
    if (needed > size.min()) {
      String parts = isStamped() ? "header and the stamp that verification needs" : "header";
      throw new BadInputException(
          size.flag(),
          "%d bytes cannot hold the %s, which take at least %d in the format %s; raise it%s"
              .formatted(
                  size.min(),
                  parts,
                  needed,
                  format.label(),
                  format == Format.RAW ? "" : ", or use --format raw"));
    }
    return lean;
  }

  ParsedContent content() {
    return content;
  }

  Origin origin() {
    return origin;
  }

  PriorityCycle priorities() {
    return priorities;
  }

  boolean isStamped() {
    return stampPlace != StampPlace.NOWHERE;
  }

  StampPlace stampPlace() {
    return stampPlace;
  }

  /** The run's id where the text carries it, and otherwise empty. */
  String mark() {
    return spec.getMark() && malformation != Malformation.EMPTY ? origin.runId() : "";
  }

  long salt(String purpose) {
    return CompileContext.of(setting, purpose, Escape.NONE).salt();
  }

  Step text(Escape escape) {
    CompileContext context = CompileContext.of(setting, "text", escape);
    return BadInputException.at(content.textFlag(), () -> content.text().compile(context));
  }

  private MessageComposer composer(
      Target target, String runId, Envelope.@Nullable Factory envelope) {
    Fields fields =
        new Fields(
            setting,
            content.host(),
            content.tag(),
            content.pid(),
            content.msgid(),
            content.parameters(),
            runId,
            content.resources(),
            content.attributes(),
            stampPlace == StampPlace.FIELD ? new FieldStamp() : null);
    Framing framing = framing(target);
    Layout layout = target.protocol().layout(format, fields, framing, Contents.keepsLineEnds(spec));
    return new MessageComposer(this, layout, framing, fields, envelope);
  }
}
