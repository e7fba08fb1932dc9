package io.loadctl.observer.sink;

import io.loadctl.observer.LineStream;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.DatagramDecoder;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;

/** Reads one UDP socket. */
final class DatagramReader extends SimpleChannelInboundHandler<DatagramPacket> {
  private final ReadBuffer readBuffer;
  private final SinkProblems problems;
  private final BufferBudget.Reservation reservation;
  private final LineStream out;
  private final DatagramDecoder decoder;

  DatagramReader(SinkContext sink, ReadBuffer readBuffer, DatagramDecoder decoder) {
    super(DatagramPacket.class);
    this.decoder = decoder;
    this.readBuffer = readBuffer;
    this.out = readBuffer.intake.lines();
    this.problems = sink.problems;
    this.reservation = sink.budget.reservation();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    int size = readBuffer.take(packet.content());
    readBuffer.intake.begin();
    try {
      decoder.decode(readBuffer.bytes, size, out);
    } finally {
      readBuffer.intake.end(size);
    }
    while (!reserveChunks()) {
      decoder.forgetOldest();
    }
  }

  private boolean reserveChunks() {
    try {
      reservation.resize(decoder.heldBytes());
      return true;
    } catch (RequestRefusal full) {
      problems.requestRefused(full);
      return false;
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    reservation.release();
    readBuffer.intake.begin();
    out.flush();
    readBuffer.intake.end(0);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    problems.connectionEnded(cause);
  }
}
