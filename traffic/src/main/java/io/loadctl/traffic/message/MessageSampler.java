package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.malformed.MalformedMix;
import io.loadctl.traffic.malformed.MalformedShare;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.replay.Replay;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.util.Locale;

/** Learns what messages are like by writing some. */
final class MessageSampler {
  private static final int MAX_DATAGRAM = 65_507;
  private static final int GELF_CHUNKS = 128;
  private static final int GELF_CHUNK_HEADER = 12;
  private static final int GELF_USUAL_CHUNK = 1420;
  private static final int SAMPLES = 10_000;
  private static final int FEW_SAMPLES = 64;
  private static final int SAMPLED_BYTES = 64 << 20;

  /** Where {@code seq} is as wide as in most messages of a usual run. */
  private static final long TYPICAL_INDEX = 100_000;

  private MessageSampler() {}

  /** Each kind is measured apart, since a sample could miss a rare one that is very large. */
  static double meanBytes(MessageSource source, MalformedMix mix, Target target) {
    double good = meanBytes(source, target);
    double mean = good;
    for (MalformedShare share : mix.shares()) {
      mean += share.fraction().doubleValue() * (meanBytes(source.malformed(share), target) - good);
    }
    return mean;
  }

  private static double meanBytes(MessageSource source, Target target) {
    MessageWriter writer = source.uniformWriter(target, null);
    SizeRange size = source.content().size();
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    int samples = size.pads() ? FEW_SAMPLES : SAMPLES;
    long lines = source.content().text() instanceof Replay replay ? replay.lines() : 0;
    samples = lines > 0 ? (int) Math.min(lines, samples) : samples;
    long bytes = 0;
    long drawn = 0;
    int taken = 0;
    for (; taken < samples && (lines > 0 || bytes < SAMPLED_BYTES); taken++) {
      long index = lines > 0 ? lineOf(taken, samples, lines) : TYPICAL_INDEX + taken;
      bytes += length(writer, index, out);
      drawn += size.pads() ? size.draw(source.salt("size"), index) : 0;
    }
    // The mean of a range of sizes is known, so then only the framing is measured.
    return (bytes - drawn) / (double) taken + (size.pads() ? (size.min() + size.max()) / 2.0 : 0);
  }

  static void checkDatagram(MessageSource source, MessageWriter writer, Target to, WireSpec wire) {
    boolean gelf = source.format() == Format.GELF;
    int chunk = wire.getGelfChunkBytes() == 0 ? GELF_USUAL_CHUNK : wire.getGelfChunkBytes();
    int limit = gelf ? GELF_CHUNKS * (chunk - GELF_CHUNK_HEADER) : MAX_DATAGRAM;
    boolean compressed = gelf && !wire.getGelfCompression().matches("|none");
    if (writer.maxBytes() <= limit || compressed) {
      return;
    }
    ParsedContent content = source.content();
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    int longest = content.size().pads() ? content.size().max() : 0;
    for (int index = 0; index < FEW_SAMPLES; index++) {
      longest = Math.max(longest, length(writer, index, out));
    }
    if (content.text() instanceof Replay replay) {
      longest = Math.max(longest, length(writer, replay.longestLine(), out));
    }
    if (longest > limit) {
      boolean oversize = source.malformation() == Malformation.OVERSIZE;
      throw new BadInputException(
          oversize ? MalformedMix.FLAG : content.size().pads() ? "--size" : content.textFlag(),
          String.format(
              Locale.ROOT,
              "a message of %,d bytes cannot go to %s, where %s %,d; use %s, or TCP",
              longest,
              to,
              gelf ? "128 GELF chunks hold" : "a datagram holds",
              limit,
              oversize ? "a smaller size" : "--truncate"));
    }
  }

  /** Whether the first text is a JSON object. */
  static boolean isObject(ContentSpec spec, FileSource files) {
    RunSpec run = RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setContent(spec)).build();
    Step text = MessageSource.compile(run, 0, Origin.shortest(), files).text(Escape.NONE);
    byte[] out = new byte[text.maxBytes() + Step.SLACK];
    return new JsonText(false).isObject(out, 0, text.write(out, 0, 0, new Moment()));
  }

  /** One line at random from each stretch of the file, since a fixed stride could meet a rhythm. */
  private static long lineOf(int sample, int samples, long lines) {
    long first = sample * lines / samples;
    return first + Dice.below(Dice.roll(0, sample), (sample + 1L) * lines / samples - first);
  }

  private static int length(MessageWriter writer, long index, ByteBuffer out) {
    writer.write(index, MessageSource.SAMPLE_NANOS, 0, index, out.clear());
    return out.position();
  }
}
