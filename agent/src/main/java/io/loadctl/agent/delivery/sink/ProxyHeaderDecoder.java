package io.loadctl.agent.delivery.sink;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

/** Skips the PROXY protocol header with which a load balancer may begin a connection. */
final class ProxyHeaderDecoder extends ByteToMessageDecoder {
  private static final byte[] V1 = "PROXY ".getBytes(US_ASCII);
  private static final byte[] V2 = "\r\n\r\n\0\r\nQUIT\n".getBytes(US_ASCII);
  private static final int V1_MAX_BYTES = 107;
  private static final int V2_FIXED_BYTES = 16;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    int length = length(in);
    if (length <= in.readableBytes()) {
      in.skipBytes(length);
      context.pipeline().remove(this);
    }
  }

  /** The header's length, or more than has come while that is not known. */
  private static int length(ByteBuf in) {
    if (mayBegin(in, V1)) {
      int end = in.bytesBefore(Math.min(in.readableBytes(), V1_MAX_BYTES), (byte) '\n');
      return end >= 0 || in.readableBytes() >= V1_MAX_BYTES ? end + 1 : V1_MAX_BYTES;
    }
    if (!mayBegin(in, V2)) {
      return 0;
    }
    boolean known = in.readableBytes() >= V2_FIXED_BYTES;
    return V2_FIXED_BYTES + (known ? in.getUnsignedShort(in.readerIndex() + 14) : 0);
  }

  private static boolean mayBegin(ByteBuf in, byte[] signature) {
    for (int i = 0; i < Math.min(signature.length, in.readableBytes()); i++) {
      if (in.getByte(in.readerIndex() + i) != signature[i]) {
        return false;
      }
    }
    return true;
  }
}
