package io.loadctl.protocols.forward;

import io.loadctl.protocols.transport.request.MergedFields;
import io.loadctl.protocols.transport.request.RecordGroups;
import io.loadctl.protocols.transport.request.RecordText;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Writes a message as the entry {@code [time, {host, level, ..., message}]}. The tag belongs to a
 * chunk and not to an entry, so it is the key by which records are grouped.
 */
final class ForwardEntries implements Envelope {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final long NANOS = 1_000_000_000;
  private static final String MESSAGE = "message";

  /** An array of two, and the start of an EventTime: fixext 8 of type 0. */
  private static final Literal ENTRY = new Literal(new byte[] {(byte) 0x92, (byte) 0xd7, 0});

  private final Step tag;
  private final Step untilText;

  ForwardEntries(Fields fields) {
    Map<String, Step> members = MergedFields.compile(new RecordFields(fields, Escape.NONE));
    if (members.containsKey(MESSAGE)) {
      throw new BadInputException("--attribute", "in Forward, the field message is the text");
    }
    tag = PackedString.of(Objects.requireNonNull(members.remove(MergedFields.TAG)));
    int size = members.size() + 1;
    List<Step> steps = new ArrayList<>();
    steps.add(
        new Literal(
            size < 16
                ? new byte[] {(byte) (0x80 | size)}
                : new byte[] {(byte) 0xde, (byte) (size >> 8), (byte) size}));
    members.forEach(
        (name, value) -> {
          steps.add(PackedString.of(Literal.of(name)));
          steps.add(PackedString.of(value));
        });
    steps.add(PackedString.of(Literal.of(MESSAGE)));
    untilText = Chain.of(steps);
  }

  @Override
  public int maxBytes(int messageBytes) {
    int entry = ENTRY.maxBytes() + 2 * Integer.BYTES + untilText.maxBytes();
    return RecordGroups.maxKeyBytes(tag)
        + entry
        + PackedString.headerBytes(messageBytes)
        + messageBytes;
  }

  @Override
  public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
    int at = ENTRY.write(out, RecordGroups.writeKey(tag, moment, out));
    INTS.set(out, at, (int) (moment.dueNanos() / NANOS));
    INTS.set(out, at + Integer.BYTES, (int) (moment.dueNanos() % NANOS));
    at = untilText.write(out, at + 2 * Integer.BYTES, moment.index(), moment);
    at = PackedString.writeHeader(out, at, PackedString.headerBytes(to - from), to - from);
    return RecordText.write(message, from, to, out, at);
  }
}
