package io.loadctl.protocols.udp;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.DatagramConnection;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Turns one connection's GELF messages into datagrams.
 *
 * <p>A receiver joins chunks by their id alone, whoever sent them. An id's top bits are the
 * holder's number, so no two agents of a run share one. The rest counts through the process from a
 * random start, which keeps runs apart.
 */
final class GelfPacker implements DatagramConnection.Packer {
  private static final int DEFAULT_DATAGRAM_BYTES = 1420;
  private static final int HEADER_BYTES = 12;
  private static final int MAX_CHUNKS = 128;
  private static final int MAGIC = 0x1e0f;
  private static final int COUNTER_BITS = 44;
  private static final int IDS_PER_BLOCK = 1024;
  private static final AtomicLong BLOCKS = new AtomicLong(new SecureRandom().nextLong());

  private final String compression;
  private final int datagramBytes;
  private final long holderBits;
  private long counter;

  GelfPacker(WireSpec wire, int holder) {
    compression = wire.getGelfCompression();
    datagramBytes =
        wire.getGelfChunkBytes() == 0 ? DEFAULT_DATAGRAM_BYTES : wire.getGelfChunkBytes();
    holderBits = (long) holder << COUNTER_BITS;
  }

  @Override
  public int pack(ByteBuffer bytes, int start, int end, ByteBuf out) throws IOException {
    boolean plain = compression.isEmpty() || compression.equals("none");
    if (plain && end - start <= datagramBytes) {
      return 0;
    }
    GelfPayload payload = GelfPayload.ofThisThread();
    payload.load(bytes, start, end);
    if (!plain) {
      payload.compress(compression.equals("gzip"));
    }
    if (payload.length() <= datagramBytes) {
      out.writeBytes(payload.bytes(), 0, payload.length());
      return payload.length();
    }
    int room = datagramBytes - HEADER_BYTES;
    int chunks = (payload.length() + room - 1) / room;
    if (chunks > MAX_CHUNKS) {
      throw new IOException("the message needs more than GELF's 128 chunks; see --gelf-chunk-size");
    }
    long id = nextId();
    for (int chunk = 0; chunk < chunks; chunk++) {
      out.writeShort(MAGIC).writeLong(id).writeByte(chunk).writeByte(chunks);
      out.writeBytes(
          payload.bytes(), chunk * room, Math.min(room, payload.length() - chunk * room));
    }
    return datagramBytes;
  }

  private long nextId() {
    if (counter % IDS_PER_BLOCK == 0) {
      counter = BLOCKS.getAndIncrement() * IDS_PER_BLOCK;
    }
    return holderBits | (counter++ & ((1L << COUNTER_BITS) - 1));
  }
}
