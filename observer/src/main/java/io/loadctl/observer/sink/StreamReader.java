package io.loadctl.observer.sink;

import io.loadctl.observer.LineStream;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.net.ProtocolException;

/** Reads one connection through a {@link Decoder}, and writes its answers. */
final class StreamReader extends SimpleChannelInboundHandler<ByteBuf> {
  private final ReadBuffer readBuffer;
  private final Decoder decoder;
  private final SinkProblems problems;
  private final BufferBudget.Reservation reservation;
  private final LineStream out;
  private boolean broken;

  /** The sink itself has ended the connection, so half a message is not the pipeline's doing. */
  private boolean cutOff;

  StreamReader(SinkContext sink, ReadBuffer readBuffer, Decoder decoder) {
    super(ByteBuf.class);
    this.readBuffer = readBuffer;
    this.decoder = decoder;
    this.problems = sink.problems;
    this.reservation = sink.budget.reservation();
    this.out = readBuffer.intake.lines();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf buffer)
      throws ProtocolException {
    int size = buffer.readableBytes();
    readBuffer.intake.begin();
    try {
      while (buffer.isReadable() && !broken) {
        decoder.decode(readBuffer.bytes, readBuffer.take(buffer), out);
      }
    } finally {
      readBuffer.intake.end(size);
      answer(context);
    }
    try {
      reservation.resize(decoder.heldBytes());
    } catch (ProtocolException full) {
      cutOff = true;
      throw full;
    }
  }

  private void answer(ChannelHandlerContext context) {
    byte[] answers = decoder.takeAnswers();
    if (answers.length > 0) {
      ChannelFuture sent = context.writeAndFlush(Unpooled.wrappedBuffer(answers));
      if (decoder.isClosed()) {
        sent.addListener(ChannelFutureListener.CLOSE);
      }
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    cutOff |= ConnectionGate.CUT_OFF.equals(event);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    reservation.release();
    readBuffer.intake.begin();
    try {
      decoder.finish(cutOff ? (bytes, from, to) -> {} : out);
    } finally {
      out.flush();
      readBuffer.intake.end(0);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!broken) {
      broken = true;
      problems.connectionEnded(cause);
    }
    context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
