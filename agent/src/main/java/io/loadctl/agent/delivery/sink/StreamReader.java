package io.loadctl.agent.delivery.sink;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.net.ProtocolException;
import java.util.function.Consumer;

/** Reads one connection. */
final class StreamReader extends SimpleChannelInboundHandler<ByteBuf> {
  private final ReadBuffer readBuffer;
  private final Decoder decoder;
  private final Consumer<Throwable> trouble;
  private boolean broken;

  StreamReader(ReadBuffer readBuffer, Decoder decoder, Consumer<Throwable> trouble) {
    super(ByteBuf.class);
    this.readBuffer = readBuffer;
    this.decoder = decoder;
    this.trouble = trouble;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf buffer)
      throws ProtocolException {
    int size = buffer.readableBytes();
    readBuffer.intake.begin();
    try {
      while (buffer.isReadable() && !broken) {
        decoder.decode(readBuffer.bytes, readBuffer.take(buffer), readBuffer.intake);
      }
    } finally {
      readBuffer.intake.end(size);
      if (decoder instanceof RelpDecoder relp) {
        ChannelFuture sent = context.writeAndFlush(Unpooled.wrappedBuffer(relp.takeAnswers()));
        if (relp.isClosed()) {
          sent.addListener(ChannelFutureListener.CLOSE);
        }
      }
    }
  }

  /** A client that does not read its acknowledgements must not fill the memory with them. */
  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    context.channel().config().setAutoRead(context.channel().isWritable());
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    readBuffer.intake.begin();
    decoder.finish(readBuffer.intake);
    readBuffer.intake.end(0);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!broken) {
      broken = true;
      trouble.accept(cause);
    }
    context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
