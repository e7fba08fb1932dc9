package io.loadctl.cli.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.observer.ChangedText;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.stamp.SenderNumbers;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * Shows a changed message beside what was sent. Nobody keeps what was sent, so it is written again
 * from the plan; an equal stamp proves that it is the same text.
 */
public final class ChangeExample {
  private static final int SHOWN_BYTES = 300;

  /** Of the messages that were due in the same microsecond. */
  private static final int MOST_TRIES = 100;

  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  private ChangeExample() {}

  public static String of(ChangedText changed, RunSpec spec, String runId, FileSource files) {
    byte[] arrived = changed.arrived();
    Optional<byte[]> found;
    try {
      found = sent(changed, spec, runId, files);
    } catch (BadInputException longerHostName) {
      found = Optional.empty();
    }
    if (found.isEmpty()) {
      return "One of the changed messages:\n  arrived  " + around(arrived, changed.stampAt());
    }
    byte[] sent = found.get();
    StampScanner stamp = new StampScanner();
    stamp.scan(sent, 0, sent.length);
    int offset = nearestChange(sent, stamp, arrived, changed.stampAt());
    return "One of the changed messages:\n  sent     "
        + around(sent, stamp.start() + offset)
        + "\n  arrived  "
        + around(arrived, changed.stampAt() + offset);
  }

  /** Empty where the text or its size depends on another host, or its index is not known. */
  private static Optional<byte[]> sent(
      ChangedText changed, RunSpec spec, String runId, FileSource files) {
    int stream = SenderNumbers.streamOf(spec, changed.sender());
    Origin here = Origin.example();
    Origin origin =
        new Origin(
            runId, changed.holder(), here.agentName(), here.hostName(), here.pid(), here.zone());
    MessageSource source = MessageSource.compile(spec, stream, origin, files);
    Profile plan = Profiles.of(spec, stream, List.of());
    long elapsed = Math.max(0, changed.dueNanos() - changed.startNanos());
    for (String target : spec.getStreams(stream).getWire().getTargetsList()) {
      MessageWriter writer = source.writer(Target.parse(target));
      LongStream due =
          LongStream.range(plan.dueBefore(elapsed), plan.dueBefore(elapsed + 1_000))
              .limit(MOST_TRIES);
      // At the rate max, one sender's sequence is the index.
      for (long index : LongStream.concat(due, LongStream.of(changed.sequence())).toArray()) {
        ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
        writer.write(index, changed.dueNanos(), changed.sender(), changed.sequence(), out);
        byte[] message = Arrays.copyOf(out.array(), out.position());
        if (hasSameStamp(message, changed)) {
          return Optional.of(message);
        }
      }
    }
    return Optional.empty();
  }

  private static boolean hasSameStamp(byte[] message, ChangedText changed) {
    StampScanner stamp = new StampScanner();
    int at = changed.stampAt();
    return stamp.scan(message, 0, message.length)
        && Arrays.equals(
            message,
            stamp.start(),
            stamp.start() + Stamps.BYTES,
            changed.arrived(),
            at,
            at + Stamps.BYTES);
  }

  /**
   * How far from the stamp the two begin to differ: before it, unless only the header does there.
   */
  private static int nearestChange(byte[] sent, StampScanner stamp, byte[] arrived, int arrivedAt) {
    int sentAt = stamp.start();
    int same = 0;
    while (same < Math.min(sentAt, arrivedAt)
        && sent[sentAt - same - 1] == arrived[arrivedAt - same - 1]) {
      same++;
    }
    return stamp.intact(sent, sentAt - same)
        ? Math.max(
            0, Arrays.mismatch(sent, sentAt, sent.length, arrived, arrivedAt, arrived.length))
        : -same;
  }

  private static String around(byte[] text, int at) {
    int from = Math.max(0, Math.min(at - SHOWN_BYTES / 2, text.length - SHOWN_BYTES));
    int to = Math.min(text.length, from + SHOWN_BYTES);
    String part = new String(text, from, to - from, UTF_8).stripTrailing();
    return (from > 0 ? "..." : "")
        + CONTROL
            .matcher(part)
            .replaceAll(found -> "<%02x>".formatted((int) found.group().charAt(0)))
        + (to < text.length ? "..." : "");
  }
}
