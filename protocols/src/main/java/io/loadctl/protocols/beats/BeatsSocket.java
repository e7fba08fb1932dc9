package io.loadctl.protocols.beats;

import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.ExchangeSocket;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** Sends windows of events, which the server acknowledges in their order. */
final class BeatsSocket extends ExchangeSocket implements RequestEncoder {
  private static final short WINDOW = '2' << 8 | 'W';
  private static final short COMPRESSED = '2' << 8 | 'C';
  private static final short ACK = '2' << 8 | 'A';

  /** Each of those three frames begins with its kind and one number. */
  private static final int HEADER_BYTES = 6;

  private final Compression compression;
  private final ArrayDeque<OpenWindow> open = new ArrayDeque<>();

  /** How many events of the oldest window are acknowledged. */
  private int acknowledged;

  private record OpenWindow(int events, Consumer<Answer> answer) {}

  BeatsSocket(Tunnel tunnel, Listener listener, Compression compression) {
    super(tunnel, listener);
    this.compression = compression;
  }

  @Override
  protected void addCodecs(ChannelPipeline pipeline) {
    pipeline.addLast(new FixedLengthFrameDecoder(HEADER_BYTES));
  }

  @Override
  public void send(Records records, Consumer<Answer> answer) {
    boolean compressed = compression != Compression.NONE;
    int headroom = compressed ? 2 * HEADER_BYTES : HEADER_BYTES;
    ByteBuf window = body(records, compression, headroom, channel().alloc());
    window.setShort(0, WINDOW).setInt(2, records.count());
    if (compressed) {
      window.setShort(HEADER_BYTES, COMPRESSED);
      window.setInt(HEADER_BYTES + 2, window.writerIndex() - headroom);
    }
    open.addLast(new OpenWindow(records.count(), answer));
    write(window);
  }

  /** Every window counts from 1, as Graylog acknowledges only the number that is its size. */
  @Override
  public void encode(Records records, ByteBuf body) {
    int at = body.writerIndex();
    records.copyAll(body);
    for (int i = 0; i < records.count(); i++) {
      body.setInt(at + BeatsEvents.NUMBER_AT, i + 1);
      at += records.length(i);
    }
  }

  @Override
  protected void received(Object message) {
    ByteBuf frame = (ByteBuf) message;
    boolean isAck = frame.readShort() == ACK;
    long number = frame.readUnsignedInt();
    OpenWindow oldest = open.peekFirst();
    // 0 is a busy server's keep-alive.
    if (!isOpen() || (isAck && number == 0)) {
      return;
    }
    if (!isAck) {
      fail("its answer is not the Beats protocol");
    } else if (oldest == null || number > oldest.events()) {
      fail("it acknowledged an event that was not open");
    } else if (number == oldest.events()) {
      acknowledged = 0;
      open.removeFirst().answer().accept(Answer.ACCEPTED);
    } else {
      acknowledged = Math.max(acknowledged, (int) number);
    }
  }

  /** What was acknowledged of a window counts, though the rest never is. */
  @Override
  protected void broke() {
    OpenWindow oldest = open.pollFirst();
    if (oldest != null && acknowledged > 0) {
      List<Answer> each = new ArrayList<>(Collections.nCopies(acknowledged, Answer.ACCEPTED));
      Answer rest = new Answer.Unknown("the connection ended in the middle of a window");
      each.addAll(Collections.nCopies(oldest.events() - acknowledged, rest));
      oldest.answer().accept(new Answer.Each(each));
    }
  }
}
