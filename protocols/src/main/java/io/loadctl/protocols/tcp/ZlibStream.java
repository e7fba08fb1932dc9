package io.loadctl.protocols.tcp;

import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.ForeignFormats;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.net.ProtocolException;
import java.util.stream.IntStream;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** A connection that is compressed as a whole, as by rsyslog's {@code stream:always}. */
final class ZlibStream implements Decoder {
  private static final int STEP_BYTES = 16 << 10;

  /** The window and the tables that zlib keeps outside the heap. */
  private static final int INFLATER_BYTES = 40 << 10;

  private final Decoder text;
  private final Inflater inflater = new Inflater();
  private final byte[] plain = new byte[STEP_BYTES];

  ZlibStream(Decoder text) {
    this.text = text;
  }

  /** A line may begin with {@code x^}, but it has no control bytes as compressed data soon has. */
  static boolean begins(byte[] first) {
    return ForeignFormats.isZlib(first, 0, first.length)
        && IntStream.range(1, first.length)
            .anyMatch(
                at -> first[1] != '^' || (first[at] > 0 && first[at] < '\t') || first[at] == -1);
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws ProtocolException {
    inflater.setInput(bytes, 0, size);
    try {
      int length;
      do {
        if (inflater.finished()) {
          int left = inflater.getRemaining();
          inflater.reset();
          inflater.setInput(bytes, size - left, left);
        }
        length = inflater.inflate(plain);
        text.decode(plain, length, out);
      } while (length > 0 || inflater.finished());
    } catch (DataFormatException damaged) {
      throw RequestRefusal.malformed("it begins as a zlib stream, but is not valid");
    }
  }

  @Override
  public int heldBytes() {
    return INFLATER_BYTES + STEP_BYTES + text.heldBytes();
  }

  @Override
  public void finish(Messages out) {
    inflater.end();
    text.finish(out);
  }
}
