package io.loadctl.agent.transport.relp;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.ChannelConnection;
import io.loadctl.agent.transport.Problems;
import io.loadctl.agent.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.Future;
import java.net.ProtocolException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One RELP session: open, messages within the window, close. */
// A write that fails closes the channel, which is reported.
@SuppressWarnings("FutureReturnValueIgnored")
final class RelpConnection extends ChannelConnection implements RelpResponses.Listener {
  private final Tunnel tunnel;
  private final RelpWindow window;
  private final RelpFrames frames = new RelpFrames();
  private final RelpResponses responses = new RelpResponses(this);

  /** Runs until the session is open. */
  private @Nullable Future<?> openTimer;

  private @Nullable String ending;
  private boolean closeSent;

  RelpConnection(Tunnel tunnel, int windowSize, Listener listener) {
    super(listener);
    this.tunnel = tunnel;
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
    Future<?> timer =
        channel()
            .eventLoop()
            .schedule(
                () -> fail("it did not answer RELP's open; does it speak RELP on this port?"),
                Tunnel.HANDSHAKE_TIMEOUT.toMillis(),
                TimeUnit.MILLISECONDS);
    openTimer = timer;
    channel().closeFuture().addListener(closed -> timer.cancel(false));
    write(frames.open());
  }

  @Override
  public int room() {
    return isOpen() && ending == null ? window.room() : 0;
  }

  @Override
  public void send(Batch batch) {
    int first = window.nextTransaction();
    window.add(batch);
    write(frames.syslog(batch, first, channel().alloc()));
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
    }
    // What was acknowledged before an end counts, and is not sent again.
    boolean settled = true;
    while (settled && !isClosed()) {
      settled = window.settleNext();
    }
    if (ending != null) {
      fail(ending);
    }
  }

  @Override
  public void answered(int transaction, int status) throws ProtocolException {
    if (closeSent) {
      serverCloses();
    } else if (openTimer == null) {
      window.answer(transaction, status);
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
