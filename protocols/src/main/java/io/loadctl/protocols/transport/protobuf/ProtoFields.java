package io.loadctl.protocols.transport.protobuf;

import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.List;

/** Fields with numbers up to 15, whose tag is one byte. */
public final class ProtoFields {
  /** The longest tag and length of a field. */
  public static final int MAX_HEAD_BYTES = 6;

  /** Holds 256 MiB, far more than a request. */
  private static final int BODY_SLOT = 4;

  private static final int LENGTH_DELIMITED = 2;

  private ProtoFields() {}

  /** A string or a nested message, made of these parts. Constant parts are fused. */
  public static Step field(int number, Step... parts) {
    Step content = Chain.of(List.of(parts));
    Step field = new DelimitedField(number, content);
    if (!(content instanceof Literal)) {
      return field;
    }
    byte[] bytes = new byte[field.maxBytes() + Step.SLACK];
    return new Literal(Arrays.copyOf(bytes, field.write(bytes, 0, 0, new Moment())));
  }

  /** How many bytes a slot needs for lengths up to this. */
  public static int slotBytes(int maxLength) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(maxLength | 1) + 6) / 7;
  }

  /** Writes a field's tag and its length in a slot of this width, and returns where they end. */
  public static int head(byte[] out, int at, int number, int length, int slotBytes) {
    out[at] = tag(number);
    return varint(out, at + 1, length, slotBytes);
  }

  /** Writes a number in exactly this many bytes, and returns where it ends. */
  public static int varint(byte[] out, int at, long value, int width) {
    long rest = value;
    for (int i = 0; i < width - 1; i++, rest >>>= 7) {
      out[at + i] = (byte) (rest | 0x80);
    }
    out[at + width - 1] = (byte) rest;
    return at + width;
  }

  /** Begins a field in a request's body, and returns what {@link #close} needs to end it. */
  public static int open(ByteBuf body, int number) {
    return body.writeByte(tag(number)).writeInt(0).writerIndex();
  }

  public static void close(ByteBuf body, int opened) {
    int rest = body.writerIndex() - opened;
    for (int at = opened - BODY_SLOT; at < opened; at++, rest >>>= 7) {
      body.setByte(at, at < opened - 1 ? rest | 0x80 : rest);
    }
  }

  private static byte tag(int number) {
    return (byte) (number << 3 | LENGTH_DELIMITED);
  }

  private static final class DelimitedField extends Step {
    private final int number;
    private final Step content;
    private final int slotBytes;

    DelimitedField(int number, Step content) {
      super(1L + slotBytes(content.maxBytes()) + content.maxBytes(), false);
      this.number = number;
      this.content = content;
      this.slotBytes = slotBytes(content.maxBytes());
    }

    @Override
    public int write(byte[] out, int at, long turn, Moment moment) {
      int start = at + 1 + slotBytes;
      int end = content.write(out, start, turn, moment);
      head(out, at, number, end - start, slotBytes);
      return end;
    }
  }
}
