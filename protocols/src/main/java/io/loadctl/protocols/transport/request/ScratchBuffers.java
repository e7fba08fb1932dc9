package io.loadctl.protocols.transport.request;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.FastThreadLocal;

/**
 * One thread's buffers for a body before and after compression. Netty does not pool buffers of over
 * a megabyte, so each such request would pay for fresh pages.
 */
record ScratchBuffers(ByteBuf plain, ByteBuf packed) {
  private static final FastThreadLocal<ScratchBuffers> OWN =
      new FastThreadLocal<>() {
        @Override
        protected ScratchBuffers initialValue() {
          return new ScratchBuffers(Unpooled.directBuffer(), Unpooled.directBuffer());
        }

        @Override
        protected void onRemoval(ScratchBuffers buffers) {
          buffers.plain.release();
          buffers.packed.release();
        }
      };

  /** The calling thread's, emptied. They keep the size of its largest request. */
  static ScratchBuffers empty() {
    ScratchBuffers buffers = OWN.get();
    buffers.plain.clear();
    buffers.packed.clear();
    return buffers;
  }
}
