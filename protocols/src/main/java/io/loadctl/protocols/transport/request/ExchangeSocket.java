package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.ChannelConnection;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;

/**
 * An {@link Exchange} over TCP, with the stream's PROXY header and TLS. A protocol's subclass
 * writes requests in {@code send}, and reads answers in {@code received}.
 */
// A write that fails closes the channel, which is reported.
@SuppressWarnings("FutureReturnValueIgnored")
public abstract class ExchangeSocket extends ChannelConnection implements Exchange {
  private final Tunnel tunnel;
  private final ChannelFutureListener failIfUnwritten =
      write -> {
        if (!write.isSuccess()) {
          failBy(write.cause());
        }
      };
  private long writtenBytes;

  protected ExchangeSocket(Tunnel tunnel, Listener listener) {
    super(listener);
    this.tunnel = tunnel;
  }

  /** Adds the protocol's codecs. What they pass on reaches {@code received}. */
  protected void addCodecs(ChannelPipeline pipeline) {}

  /** The tunnel is ready. Where the protocol has a handshake, call {@code opened} after it. */
  protected void tunnelOpened() {
    opened();
  }

  /** Writes and flushes. A write that fails ends the socket. */
  protected final void write(Object message) {
    channel().writeAndFlush(message).addListener(failIfUnwritten);
  }

  @Override
  public boolean canSend() {
    return isOpen() && channel().isActive();
  }

  @Override
  public final long takeWrittenBytes() {
    long bytes = writtenBytes;
    writtenBytes = 0;
    return bytes;
  }

  @Override
  protected final void configure(ChannelPipeline pipeline) {
    pipeline.addLast(
        new ChannelOutboundHandlerAdapter() {
          @Override
          public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
            writtenBytes += message instanceof ByteBuf bytes ? bytes.readableBytes() : 0;
            context.write(message, promise);
          }
        });
    addCodecs(pipeline);
  }

  @Override
  protected void connected() {
    tunnel.open(channel(), this::tunnelOpened, this::fail);
  }

  @Override
  protected String describe(Throwable cause) {
    return tunnel.describe(cause);
  }

  /** Every request is answered by now, so there is no tail to wait for. */
  @Override
  protected void finish() {
    channel().close();
  }

  /** Batches go to the {@link RequestConnection}, which outlives its sockets. */
  @Override
  public final int room() {
    return 0;
  }

  @Override
  public final void send(Batch batch) {
    throw new IllegalStateException("there is no room");
  }
}
