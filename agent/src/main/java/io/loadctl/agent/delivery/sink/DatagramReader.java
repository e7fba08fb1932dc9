package io.loadctl.agent.delivery.sink;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.util.function.Consumer;

/** Reads one UDP socket. */
final class DatagramReader extends SimpleChannelInboundHandler<DatagramPacket> {
  private final ReadBuffer readBuffer;
  private final Consumer<Throwable> trouble;
  private final DatagramDecoder decoder = new DatagramDecoder();

  DatagramReader(ReadBuffer readBuffer, Consumer<Throwable> trouble) {
    super(DatagramPacket.class);
    this.readBuffer = readBuffer;
    this.trouble = trouble;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    int size = readBuffer.take(packet.content());
    readBuffer.intake.begin();
    decoder.decode(readBuffer.bytes, size, readBuffer.intake);
    readBuffer.intake.end(size);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    trouble.accept(cause);
  }
}
