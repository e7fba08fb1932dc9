package io.loadctl.protocols.transport.request;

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
    if (compression != Compression.NONE) {
      ScratchBuffers scratch = ScratchBuffers.empty();
      encode(records, scratch.plain().ensureWritable(expectedBytes(records)));
      compression.compress(scratch.plain(), scratch.packed());
      return allocator
          .directBuffer(headroom + scratch.packed().readableBytes())
          .writeZero(headroom)
          .writeBytes(scratch.packed());
    }
    ByteBuf body = allocator.directBuffer(headroom + expectedBytes(records));
    try {
      encode(records, body.writeZero(headroom));
      return body.retain();
    } finally {
      body.release();
    }
  }
}
