package io.loadctl.protocols.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Sends each message as a datagram, or as several, over a connected UDP or Unix socket. */
public final class DatagramConnection extends ChannelConnection {
  private static final int SEND_BUFFER_BYTES = 1 << 20;

  private final @Nullable Packer packer;
  private @Nullable ByteBuf packed;
  private @Nullable DatagramWriter writer;
  private @Nullable Batch sending;
  private @Nullable String refusal;

  /** The messages that the writer is busy with. */
  private int messages;

  /** Turns a message into other datagrams than itself, such as GELF's chunks. */
  public interface Packer {
    /**
     * Appends the datagrams for the message in {@code [start, end)} to an empty buffer that grows.
     *
     * @return the size of each but the last, which may be smaller; or 0 to send the message as it
     *     is
     * @throws IOException to fail this message
     */
    int pack(ByteBuffer bytes, int start, int end, ByteBuf out) throws IOException;

    /** The connection has ended. */
    default void close() {}
  }

  public DatagramConnection(Listener listener, @Nullable Packer packer) {
    super(listener);
    this.packer = packer;
  }

  @Override
  protected void configure(ChannelPipeline pipeline) {
    pipeline.channel().config().setOption(ChannelOption.SO_SNDBUF, SEND_BUFFER_BYTES);
  }

  @Override
  protected void connected() {
    writer = new DatagramWriter(channel(), this::resume);
    if (packer != null) {
      ByteBuf scratch = Unpooled.directBuffer();
      packed = scratch;
      channel()
          .closeFuture()
          .addListener(
              closed -> {
                scratch.release();
                packer.close();
              });
    }
    opened();
  }

  /** An earlier datagram bounced. As in the kernel, the next send takes the blame. */
  @Override
  protected void caught(Throwable cause) {
    refusal = Problems.of(cause);
  }

  @Override
  public int room() {
    return isOpen() && sending == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public void send(Batch batch) {
    String bounced = refusal;
    refusal = null;
    if (bounced != null) {
      batch.failed(batch.unsettled(), bounced);
    } else {
      sending = batch;
      proceed();
    }
  }

  private void resume() {
    if (sending != null && writer != null && !isClosed()) {
      settle(sending, writer);
      proceed();
    }
  }

  private void proceed() {
    while (sending != null && writer != null && isOpen()) {
      Batch batch = sending;
      try {
        if (!(packer == null ? writeRun(batch, writer) : writePacked(batch, writer, packer))) {
          return;
        }
        settle(batch, writer);
      } catch (IOException unpackable) {
        sending = batch.unsettled() == 1 ? null : batch;
        batch.failed(1, Problems.of(unpackable));
      }
    }
  }

  /** Writes messages of one size together, with a smaller one that follows them. */
  private boolean writeRun(Batch batch, DatagramWriter out) {
    int first = batch.next();
    int size = batch.end(first) - batch.start(first);
    int limit = Math.min(batch.count(), first + out.maxSegments(size));
    int end = first + 1;
    while (end < limit && batch.end(end) - batch.start(end) == size) {
      end++;
    }
    if (end < limit
        && batch.end(end) - batch.start(end) < size
        && batch.end(end) > batch.start(end)) {
      end++;
    }
    messages = end - first;
    return out.write(batch.buffer(), batch.start(first), batch.start(end), size);
  }

  private boolean writePacked(Batch batch, DatagramWriter out, Packer with) throws IOException {
    int start = batch.start(batch.next());
    int end = batch.end(batch.next());
    messages = 1;
    int size = packed == null ? 0 : with.pack(batch.bytes(), start, end, packed.clear());
    return (size == 0 || packed == null)
        ? out.write(batch.buffer(), start, end, end - start)
        : out.write(packed, 0, packed.writerIndex(), size);
  }

  private void settle(Batch batch, DatagramWriter out) {
    String problem = out.problem();
    int sent = problem == null ? messages : packer == null ? out.written() : 0;
    int failed = problem == null ? 0 : 1;
    if (sent + failed == batch.unsettled()) {
      sending = null;
    }
    batch.sent(sent);
    if (problem != null) {
      batch.failed(1, problem);
      if (out.isBroken()) {
        fail(problem);
      }
    }
  }
}
