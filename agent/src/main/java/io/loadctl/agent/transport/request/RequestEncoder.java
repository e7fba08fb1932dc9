package io.loadctl.agent.transport.request;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Makes records into the body of a request. It belongs to one socket. */
public interface RequestEncoder {
  /** Appends the body, allocating nothing for each record. */
  void encode(Records records, ByteBuf body);

  /** About how long the body will be. A buffer that is too short grows, at the cost of a copy. */
  default int expectedBytes(Records records) {
    return records.bytes() + 64;
  }

  /** A new buffer with {@code headroom} zero bytes for the caller, and then the compressed body. */
  default ByteBuf body(
      Records records, Compression compression, int headroom, ByteBufAllocator allocator) {
    ByteBuf plain = allocator.directBuffer(headroom + expectedBytes(records));
    try {
      encode(records, plain.writeZero(headroom));
      if (compression == Compression.NONE) {
        return plain.retain();
      }
      ByteBuf packed = allocator.directBuffer(plain.writerIndex() + plain.writerIndex() / 5 + 64);
      try {
        compression.compress(plain.skipBytes(headroom), packed.writeZero(headroom));
        return packed.retain();
      } finally {
        packed.release();
      }
    } finally {
      plain.release();
    }
  }
}
