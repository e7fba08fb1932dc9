package io.loadctl.protocols.cri;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** The most disk that a run's container logs can take on one agent. */
final class CriDiskUse {
  /** The longest time, " stdout F " and the line end. */
  private static final int LINE_OVERHEAD = 46;

  /** A pod's two folders, and the last block of its file. */
  private static final int POD_OVERHEAD = 3 * 4096;

  private static final int SAMPLES = 1000;

  private CriDiskUse() {}

  /**
   * Empty if the run has no {@code cri:} target. A plan that ends before the files are full is
   * counted whole, since one agent may be left to send all of it.
   */
  static OptionalLong greatestBytes(RunSpec spec, FileSource files) {
    return IntStream.range(0, spec.getStreamsCount())
        .boxed()
        .flatMap(
            stream ->
                CriOptions.of(spec.getStreams(stream).getWire())
                    .map(options -> bytes(spec, stream, options, files))
                    .stream())
        .reduce(Double::sum)
        .map(bytes -> OptionalLong.of(Math.round(bytes)))
        .orElse(OptionalLong.empty());
  }

  private static double bytes(RunSpec spec, int stream, CriOptions options, FileSource files) {
    Target target = Target.parse(spec.getStreams(stream).getWire().getTargets(0));
    MessageWriter writer =
        MessageSource.compile(spec, stream, Origin.example(), files).writer(target);
    Profile plan = Profiles.of(spec, stream, List.of());
    double full = options.greatestBytes(writer.maxBytes() + (long) LINE_OVERHEAD);
    if (plan.total() == Profile.ENDLESS) {
      return full;
    }
    double record = Contents.meanBytes(spec, stream, files) + LINE_OVERHEAD * meanLines(writer);
    double pods =
        options.pods()
            * (1.0
                + options.generation(0, Math.min(plan.durationNanos(), Durations.MAX.toNanos())));
    // A tenth more for the error of the means, and a file's worth for the one that is packed.
    double written = plan.total() * record * 1.1;
    return Math.min(
        full, written + Math.min(written, (double) options.fileBytes()) + pods * POD_OVERHEAD);
  }

  private static double meanLines(MessageWriter writer) {
    ByteBuffer message = ByteBuffer.allocate(writer.maxBytes());
    long lines = 0;
    long bytes = 0;
    int sample = 0;
    for (; sample < SAMPLES && bytes < 1 << 24; sample++) {
      writer.write(sample, 0, 0, sample, message.clear());
      bytes += message.position();
      lines += 1 + message.position() / CriOptions.PART_BYTES;
      for (int at = 0; at < message.position(); at++) {
        lines += message.get(at) == '\n' ? 1 : 0;
      }
    }
    return lines / (double) sample;
  }
}
