package io.loadctl.protocols.tcp;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.ForeignFormats;
import io.loadctl.protocols.receiver.MessagePackStream;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.net.ProtocolException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells from a connection's first bytes what it carries, and has that format's decoder read it. */
final class StreamFormats implements Decoder {
  private static final byte[] NOTHING = {};

  private final BufferBudget budget;
  private final boolean decompressed;
  private byte[] opening = NOTHING;
  private @Nullable Decoder chosen;

  StreamFormats(BufferBudget budget) {
    this(budget, false);
  }

  private StreamFormats(BufferBudget budget, boolean decompressed) {
    this.budget = budget;
    this.decompressed = decompressed;
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws ProtocolException {
    if (chosen != null) {
      chosen.decode(bytes, size, out);
      return;
    }
    byte[] all = Arrays.copyOf(opening, opening.length + size);
    System.arraycopy(bytes, 0, all, opening.length, size);
    if (all.length == 0 || mayBeMagicNumber(all)) {
      opening = all;
      return;
    }
    opening = NOTHING;
    chosen = choose(all);
    chosen.decode(all, all.length, out);
  }

  /** Too short to tell. Zstd's, bzip2's and zlib's are the ones that begin as a text may. */
  private static boolean mayBeMagicNumber(byte[] first) {
    return first.length < ForeignFormats.OPENING_BYTES
        && first[first.length - 1] != '\n'
        && (first[0] < ' ' || "(Bx".indexOf(first[0]) >= 0);
  }

  private Decoder choose(byte[] first) throws RequestRefusal {
    ForeignFormats.refuseUnreadable(first, first.length, "send it plain, or with zlib");
    if (ForeignFormats.isMessagePack(first, first.length)) {
      return MessagePackStream.ofRecords(budget);
    }
    if (!decompressed && ZlibStream.begins(first)) {
      return new ZlibStream(new StreamFormats(budget, true));
    }
    return first[0] == '[' || first[0] == '{' ? new JsonValues(budget) : new FrameDecoder();
  }

  @Override
  public int heldBytes() {
    return chosen == null ? opening.length : chosen.heldBytes();
  }

  @Override
  public void finish(Messages out) {
    if (chosen == null) {
      FrameDecoder text = new FrameDecoder();
      text.decode(opening, opening.length, out);
      text.finish(out);
    } else {
      chosen.finish(out);
    }
  }
}
