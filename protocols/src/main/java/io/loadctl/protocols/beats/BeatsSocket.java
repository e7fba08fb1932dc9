package io.loadctl.protocols.beats;

import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.ExchangeSocket;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * Sends windows of events, which the server acknowledges in their order.
 *
 * <p>Graylog acknowledges only windows that count from 1. But Vector up to 0.56 joins the ACKs of
 * all windows that it reads together into the one with the highest number: "ACK 100" may then mean
 * one window of 100 events or two. So one request is open at a time until the server has shown what
 * it does. To find out, the first request is written as windows of 1 event, 2 events and the rest.
 * If an ACK skips one of them, the numbers of open windows run on from there, and each ACK has one
 * meaning.
 */
final class BeatsSocket extends ExchangeSocket {
  private static final short WINDOW = '2' << 8 | 'W';
  private static final short COMPRESSED = '2' << 8 | 'C';
  private static final short ACK = '2' << 8 | 'A';

  /** Each of those three frames begins with its kind and one number. */
  private static final int HEADER_BYTES = 6;

  /** The rest must be the largest window, or its ACK could be hidden by the one before. */
  private static final int TRIAL_EVENTS = 1 + 2 + 3;

  /** Numbers run on only this far. They begin at 1 again when no window is open. */
  private static final int MAX_NUMBER = 1 << 30;

  private enum Acks {
    NOT_KNOWN,
    SEPARATE,
    JOINED
  }

  /**
   * The events {@code [from, until)} of a request. The first has the number {@code base + 1}.
   *
   * @param events of the whole request
   */
  private record Window(int from, int until, int base, int events, Consumer<Answer> answer) {
    int lastNumber() {
      return base + until - from;
    }

    boolean has(long number) {
      return number > base && number <= lastNumber();
    }
  }

  private final Compression compression;
  private final boolean pipelines;
  private final ArrayDeque<Window> open = new ArrayDeque<>();
  private Acks acks = Acks.NOT_KNOWN;

  /** How many events of the oldest request are acknowledged. */
  private int acknowledged;

  /**
   * Makes one.
   *
   * @param pipelines several requests may be open
   */
  BeatsSocket(Tunnel tunnel, Listener listener, Compression compression, boolean pipelines) {
    super(tunnel, listener);
    this.compression = compression;
    this.pipelines = pipelines;
  }

  @Override
  protected void addCodecs(ChannelPipeline pipeline) {
    pipeline.addLast(new FixedLengthFrameDecoder(HEADER_BYTES));
  }

  @Override
  public boolean canSend() {
    return super.canSend()
        && (open.isEmpty() || (acks != Acks.NOT_KNOWN && highestOpenNumber() < MAX_NUMBER));
  }

  private int highestOpenNumber() {
    return open.stream().mapToInt(Window::lastNumber).max().orElse(0);
  }

  @Override
  public void send(Records records, Consumer<Answer> answer) {
    int events = records.count();
    int base = acks == Acks.JOINED ? highestOpenNumber() : 0;
    if (pipelines && acks == Acks.NOT_KNOWN && events >= TRIAL_EVENTS) {
      // One write, so that the server reads them together.
      write(
          Unpooled.wrappedBuffer(
              begin(new Window(0, 1, 0, events, answer), records),
              begin(new Window(1, 3, 0, events, answer), records),
              begin(new Window(3, events, 0, events, answer), records)));
    } else {
      write(begin(new Window(0, events, base, events, answer), records));
    }
  }

  /** Opens the window, and returns its frames. */
  private ByteBuf begin(Window window, Records records) {
    RequestEncoder events =
        (all, body) -> {
          for (int i = window.from(); i < window.until(); i++) {
            int at = body.writerIndex();
            all.copy(i, 0, body);
            body.setInt(at + BeatsEvents.NUMBER_AT, window.base() + i - window.from() + 1);
          }
        };
    boolean compressed = compression != Compression.NONE;
    int headroom = compressed ? 2 * HEADER_BYTES : HEADER_BYTES;
    ByteBuf frames = events.body(records, compression, headroom, channel().alloc());
    frames.setShort(0, WINDOW).setInt(2, window.until() - window.from());
    if (compressed) {
      frames.setShort(HEADER_BYTES, COMPRESSED);
      frames.setInt(HEADER_BYTES + 2, frames.writerIndex() - headroom);
    }
    open.addLast(window);
    return frames;
  }

  @Override
  protected void received(Object message) {
    ByteBuf frame = (ByteBuf) message;
    boolean isAck = frame.readShort() == ACK;
    long number = frame.readUnsignedInt();
    if (!isOpen()) {
      return;
    }
    if (!isAck) {
      fail("its answer is not the Beats protocol");
    } else if (number == 0) {
      // Logstash's keep-alive, while its queue is full.
      open.forEach(window -> window.answer().accept(Answer.BUSY));
    } else if (open.stream().noneMatch(window -> window.has(number))) {
      fail("it acknowledged an event that was not open");
    } else {
      acknowledge((int) number);
    }
  }

  /** An ACK covers all earlier events, also those of earlier windows. */
  private void acknowledge(int number) {
    List<Window> done = new ArrayList<>();
    while (!open.getFirst().has(number)) {
      acks = Acks.JOINED;
      done.add(open.removeFirst());
    }
    Window window = open.getFirst();
    int covered = window.from() + number - window.base();
    acknowledged = done.isEmpty() ? Math.max(acknowledged, covered) : covered;
    if (covered == window.until()) {
      done.add(open.removeFirst());
    }
    if (covered == window.events()) {
      acknowledged = 0;
      acks = acks == Acks.NOT_KNOWN && window.from() > 0 ? Acks.SEPARATE : acks;
    }
    // An answer may send the next request, so the answers come last.
    for (Window each : done) {
      if (each.until() == each.events()) {
        each.answer().accept(Answer.ACCEPTED);
      }
    }
  }

  /** What was acknowledged of a window counts, though the rest never is. */
  @Override
  protected void broke() {
    Window oldest = open.pollFirst();
    if (oldest != null && acknowledged > 0) {
      List<Answer> each = new ArrayList<>(Collections.nCopies(acknowledged, Answer.ACCEPTED));
      Answer rest = new Answer.Unknown("the connection ended in the middle of a window");
      each.addAll(Collections.nCopies(oldest.events() - acknowledged, rest));
      oldest.answer().accept(new Answer.Each(each));
    }
  }
}
