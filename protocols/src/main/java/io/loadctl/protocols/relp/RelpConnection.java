package io.loadctl.protocols.relp;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.ChannelConnection;
import io.loadctl.protocols.transport.Problems;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.Future;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** One RELP session: open, messages within the window, close. */
// A write that fails closes the channel, which is reported.
@SuppressWarnings("FutureReturnValueIgnored")
final class RelpConnection extends ChannelConnection implements RelpResponses.Listener {
  private final Tunnel tunnel;
  private final RelpWindow window;
  private final OversizedMessages oversized;
  private final RelpFrames frames = new RelpFrames();
  private final RelpResponses responses = new RelpResponses(this);

  /** Runs until the session is open. */
  private @Nullable Future<?> openTimer;

  private @Nullable String ending;
  private boolean closeSent;

  /** False once this end has given the session up, which says nothing about a message. */
  private boolean serverToBlame = true;

  /** Batches that are not wholly written, and the next message of the first of them. */
  private final ArrayDeque<Batch> unwritten = new ArrayDeque<>(2);

  private int nextUnwritten;

  /** The batch of the one open message, while that is sent alone. */
  private @Nullable Batch alone;

  RelpConnection(Tunnel tunnel, int windowSize, OversizedMessages oversized, Listener listener) {
    super(listener);
    this.tunnel = tunnel;
    this.oversized = oversized;
    window = new RelpWindow(windowSize, RelpFrames.OPEN_TRANSACTION + 1);
  }

  @Override
  protected void connected() {
    tunnel.open(channel(), this::offer, this::fail);
  }

  @Override
  protected String describe(Throwable cause) {
    return tunnel.describe(cause);
  }

  private void offer() {
    openTimer =
        failAfter(
            Tunnel.HANDSHAKE_TIMEOUT,
            "it did not answer RELP's open; does it speak RELP on this port?");
    write(frames.open());
  }

  @Override
  public int room() {
    return isOpen() && ending == null ? window.room() : 0;
  }

  @Override
  public void send(Batch batch) {
    window.add(batch);
    nextUnwritten = unwritten.isEmpty() ? batch.next() : nextUnwritten;
    unwritten.addLast(batch);
    writeMessages();
  }

  /** Writes all that waits, but a message of a size not yet trusted only while no other is open. */
  private void writeMessages() {
    int trusted = oversized.trustedBytes();
    while (!unwritten.isEmpty() && alone == null && isOpen()) {
      Batch batch = unwritten.getFirst();
      int from = nextUnwritten;
      int until = from;
      while (until < batch.count() && batch.end(until) - batch.start(until) <= trusted) {
        until++;
      }
      if (until == from) {
        if (window.open() > 0) {
          return;
        }
        alone = batch;
        until++;
      }
      nextUnwritten = until;
      if (until == batch.count()) {
        unwritten.removeFirst();
        nextUnwritten = unwritten.isEmpty() ? 0 : unwritten.getFirst().next();
      }
      write(frames.syslog(batch, from, until, window.write(until - from), channel().alloc()));
    }
  }

  @Override
  protected void broke() {
    if (!serverToBlame || window.open() == 0) {
      return;
    }
    oversized.sessionBroke();
    Batch batch = alone;
    if (batch != null) {
      int bytes = batch.end(batch.next()) - batch.start(batch.next());
      if (oversized.hungUpOn(bytes)) {
        batch.failed(
            1, "it ends the session on a message of " + bytes + " bytes; check its size limit");
      }
    }
  }

  @Override
  protected void finish() {
    closeSent = true;
    write(frames.close(window.nextTransaction()));
  }

  @Override
  protected void received(Object message) {
    try {
      if (ending == null) {
        responses.read((ByteBuf) message);
      }
    } catch (ProtocolException e) {
      ending = e.getMessage();
      serverToBlame = false;
    }
    // What was acknowledged before an end counts, and is not sent again.
    boolean settled = true;
    while (settled && !isClosed()) {
      settled = window.settleNext();
    }
    oversized.acknowledged(window.largestAcknowledged());
    if (ending != null) {
      fail(ending);
    } else {
      writeMessages();
    }
  }

  @Override
  public void answered(int transaction, int status) throws ProtocolException {
    if (closeSent) {
      serverCloses();
    } else if (openTimer == null) {
      window.answer(transaction, status);
      alone = null;
    } else if (transaction == RelpFrames.OPEN_TRANSACTION && status == RelpWindow.OK) {
      openTimer.cancel(false);
      openTimer = null;
      opened();
    } else {
      throw new ProtocolException("it refused the RELP session: " + responses.text());
    }
  }

  @Override
  public void serverCloses() {
    ending = Problems.CLOSED;
  }

  private void write(ByteBuf frame) {
    channel().writeAndFlush(frame, channel().voidPromise());
  }
}
