package io.loadctl.protocols.transport;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import org.jspecify.annotations.Nullable;

/** Writes one batch at a time to a stream socket, so a slow target queues nothing. */
public class StreamConnection extends ChannelConnection {
  private final ChannelFutureListener whenWritten = this::written;
  private @Nullable Batch writing;
  private @Nullable ByteBuf buffer;

  public StreamConnection(Listener listener) {
    super(listener);
  }

  @Override
  public int room() {
    return isOpen() && writing == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public void send(Batch batch) {
    writing = batch;
    buffer = batch.buffer();
    channel().writeAndFlush(buffer.retain()).addListener(whenWritten);
  }

  /**
   * Whether the buffer's reader index tells how much of a failed write the socket took. It does not
   * behind a handler that copies, such as TLS.
   */
  protected boolean writesInPlace() {
    return true;
  }

  private void written(ChannelFuture write) {
    Batch batch = writing;
    if (batch == null || buffer == null || isClosed()) {
      return;
    }
    writing = null;
    if (write.isSuccess()) {
      batch.sent(batch.unsettled());
      return;
    }
    int taken = writesInPlace() ? buffer.readerIndex() : 0;
    int whole = batch.next();
    while (whole < batch.count() && batch.end(whole) <= taken) {
      whole++;
    }
    failBy(write.cause());
    batch.sent(whole - batch.next());
  }
}
