package io.loadctl.agent.delivery.sink;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.util.function.Consumer;

/** Reads one UDP socket. */
final class DatagramReader extends SimpleChannelInboundHandler<DatagramPacket> {
  private final Desk desk;
  private final Consumer<Throwable> trouble;
  private final DatagramDecoder decoder = new DatagramDecoder();

  DatagramReader(Desk desk, Consumer<Throwable> trouble) {
    super(DatagramPacket.class);
    this.desk = desk;
    this.trouble = trouble;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    int size = desk.take(packet.content());
    desk.intake.begin();
    decoder.decode(desk.bytes, size, desk.intake);
    desk.intake.end(size);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    trouble.accept(cause);
  }
}
