package io.loadctl.cli.preview;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run's messages in the order in which they are due, each with the time at which it would be. */
final class Preview {
  private static final int BATCH_BYTES = 1 << 16;

  private final List<Stream> streams = new ArrayList<>();

  private final long startNanos;

  Preview(RunSpec resolved, FileSource files, Instant start) {
    RunSpec.Builder framed = resolved.toBuilder();
    for (StreamSpec.Builder stream : framed.getStreamsBuilderList()) {
      if (stream.getContent().getFraming().isEmpty()) {
        stream.getContentBuilder().setFraming("lf");
      }
    }
    RunSpec spec = framed.build();
    for (int i = 0; i < spec.getStreamsCount(); i++) {
      Target first = Target.parse(spec.getStreams(i).getWire().getTargets(0));
      Target target =
          first.protocol().pathForm() == PathForm.SOCKET ? first : Target.parse("stdout:");
      MessageWriter writer = MessageSource.compile(spec, i, Origin.example(), files).writer(target);
      streams.add(new Stream(i, writer, Profiles.of(spec, i, List.of())));
    }
    this.startNanos = ChronoUnit.NANOS.between(Instant.EPOCH, start);
  }

  void writeTo(OutputStream out) throws IOException {
    int longest = streams.stream().mapToInt(stream -> stream.writer.maxBytes()).max().orElse(0);
    ByteBuffer batch = ByteBuffer.allocate(BATCH_BYTES + longest);
    for (Stream next = earliest(); next != null; next = earliest()) {
      next.writer.write(next.index, startNanos + next.dueNanos, next.sender, next.index, batch);
      next.advance();
      if (batch.position() >= BATCH_BYTES) {
        out.write(batch.array(), 0, batch.position());
        batch.clear();
      }
    }
    out.write(batch.array(), 0, batch.position());
  }

  private @Nullable Stream earliest() {
    Stream earliest = null;
    for (Stream stream : streams) {
      if (stream.index < stream.profile.total()
          && (earliest == null || stream.isBefore(earliest))) {
        earliest = stream;
      }
    }
    return earliest;
  }

  private static final class Stream {
    final int sender;
    final MessageWriter writer;
    final Profile profile;
    long index = -1;
    long dueNanos;

    Stream(int sender, MessageWriter writer, Profile profile) {
      this.sender = sender;
      this.writer = writer;
      this.profile = profile;
      advance();
    }

    void advance() {
      dueNanos = profile.dueAt(++index);
    }

    /** Streams whose messages are all due at once take turns. */
    boolean isBefore(Stream other) {
      return dueNanos < other.dueNanos || (dueNanos == other.dueNanos && index < other.index);
    }
  }
}
