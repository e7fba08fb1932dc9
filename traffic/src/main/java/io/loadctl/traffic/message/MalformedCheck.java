package io.loadctl.traffic.message;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.malformed.MalformedMix;
import io.loadctl.traffic.malformed.MalformedShare;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.IntStream;

/** Refuses, before a run, a kind of malformed message that a stream cannot send to a target. */
final class MalformedCheck {
  private static final int SAMPLES = 256;

  private final MessageSource source;
  private final MalformedShare share;
  private final Target target;
  private final MessageWriter writer;

  private MalformedCheck(MessageSource source, MalformedShare share, Target target) {
    this.source = source;
    this.share = share;
    this.target = target;
    this.writer = source.malformed(share).uniformWriter(target, null);
  }

  static void check(RunSpec run, int stream, FileSource files) {
    StreamSpec spec = run.getStreams(stream);
    if (spec.getContent().getMalformedCount() == 0) {
      return;
    }
    BadInputException.require(
        !run.hasSyslogConf(),
        MalformedMix.FLAG,
        "where a bad message is routed cannot be predicted; leave out --syslog-conf");
    // A stamp holds a time, so it would hide that the message itself has none.
    MessageSource source =
        MessageSource.compile(
            run.toBuilder().clearVerify().build(), stream, Origin.shortest(), files);
    for (Target target : Contents.targets(spec)) {
      for (MalformedShare share : MalformedMix.of(spec.getContent()).shares()) {
        MalformedCheck check = new MalformedCheck(source, share, target);
        Optional<String> obstacle = target.protocol().cannotCarry(share.kind()).or(check::obstacle);
        if (obstacle.isPresent()) {
          throw new BadInputException(
              MalformedMix.FLAG,
              share.kind().label() + " cannot go to " + target + ": " + obstacle.get());
        }
        if (target.protocol().has(Protocol.Trait.DATAGRAMS)) {
          MessageSampler.checkDatagram(
              source.malformed(share), check.writer, target, spec.getWire());
        }
      }
    }
  }

  private Optional<String> obstacle() {
    boolean raw = source.format() == Format.RAW;
    boolean ownFields = target.protocol().has(Protocol.Trait.OWN_FIELDS);
    SizeRange size = source.content().size();
    return switch (share.kind()) {
      case INVALID_UTF8, CONTROL, BROKEN_JSON -> Optional.empty();
      case EMPTY ->
          when(
              !ownFields && !target.protocol().has(Protocol.Trait.BARE_TEXT) && hasNoFrame(),
              "without a header or a line end it would have no bytes at all; use --format rfc5424");
      case OVERSIZE ->
          when(
              size.pads() && share.bytes() <= size.max(),
              "it is no larger than the good messages; give it more bytes than --size");
      case TYPE_CHANGE ->
          when(
              IntStream.range(0, SAMPLES).noneMatch(this::isMalformed),
              "the messages have no JSON field to change; use --format json, or a text that is a JSON object");
      case BAD_HEADER ->
          when(raw, "the format raw has no header; use --format rfc5424, rfc3164 or json");
      case OLD, FUTURE ->
          when(
              !ownFields && IntStream.range(0, SAMPLES).noneMatch(this::showsTheShift),
              "the messages have no time that would show it; use --format rfc5424 or json, or timestamp in the pattern");
    };
  }

  private boolean hasNoFrame() {
    return source.framing(target) == Framing.OCTET
        ? source.format() == Format.RAW
        : !write(0, 0).hasRemaining();
  }

  private boolean isMalformed(int index) {
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    return writer.write(index, MessageSource.SAMPLE_NANOS, 0, index, out) == share.kind().code();
  }

  private boolean showsTheShift(int index) {
    return !write(index, 0).equals(write(index, share.shift().toNanos()));
  }

  private ByteBuffer write(int index, long shiftNanos) {
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    writer.write(index, MessageSource.SAMPLE_NANOS + shiftNanos, 0, index, out);
    return out.flip();
  }

  private static Optional<String> when(boolean condition, String obstacle) {
    return condition ? Optional.of(obstacle) : Optional.empty();
  }
}
