package io.loadctl.observer.sink;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.receiver.RequestRefusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.handler.codec.haproxy.HAProxyProtocolException;
import java.util.List;

/**
 * Has Netty skip the PROXY protocol header, if a load balancer begins the connection with one.
 * Netty's own detection waits for 12 bytes, which a short first message may never fill.
 */
final class ProxyHeaderDetector extends ByteToMessageDecoder {
  /** Load balancers add some hundred bytes at most. */
  private static final int MAX_EXTENSION_BYTES = 4096;

  private static final List<byte[]> BEGINNINGS =
      List.of(
          "PROXY TCP4 ".getBytes(US_ASCII),
          "PROXY TCP6 ".getBytes(US_ASCII),
          "PROXY UNKNOWN".getBytes(US_ASCII),
          "\r\n\r\n\0\r\nQUIT\n".getBytes(US_ASCII));

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    for (byte[] beginning : BEGINNINGS) {
      if (mayBegin(in, beginning)) {
        if (in.readableBytes() >= beginning.length) {
          context.pipeline().addAfter(context.name(), null, new HeaderDiscarder());
          context.pipeline().replace(this, null, new HAProxyMessageDecoder(MAX_EXTENSION_BYTES));
        }
        return;
      }
    }
    context.pipeline().remove(this);
  }

  private static boolean mayBegin(ByteBuf in, byte[] beginning) {
    int length = Math.min(beginning.length, in.readableBytes());
    return ByteBufUtil.equals(in, in.readerIndex(), Unpooled.wrappedBuffer(beginning), 0, length);
  }

  /** The sender's address is of no use to a sink. */
  private static final class HeaderDiscarder extends SimpleChannelInboundHandler<HAProxyMessage> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, HAProxyMessage header) {
      context.pipeline().remove(this);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.fireExceptionCaught(
          cause instanceof HAProxyProtocolException
              ? RequestRefusal.malformed("its PROXY protocol header is not valid")
              : cause);
    }
  }
}
