package io.loadctl.agent.transport.local;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.Connection;
import io.loadctl.traffic.input.TextFiles;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Hands one batch at a time to an output's thread, which writes whole messages. */
final class OutputConnection implements Connection {
  /** A pipe's capacity: what an abort leaves in doubt is no more than this. */
  private static final int WRITE_BYTES = 64 * 1024;

  private final OutputWriter output;
  private final FileRotation rotation;
  private final EventLoop loop;
  private final Listener listener;
  private @Nullable Batch writing;
  private boolean open;
  private volatile boolean closed;

  /** Where each message of that batch begins, and where the last one ends. */
  private int[] bounds = new int[0];

  private volatile int written;

  OutputConnection(OutputWriter output, FileRotation rotation, EventLoop loop, Listener listener) {
    this.output = output;
    this.rotation = rotation;
    this.loop = loop;
    this.listener = listener;
  }

  void open() {
    if (!closed) {
      open = true;
      listener.opened();
    }
  }

  @Override
  public int room() {
    return open && !closed && writing == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public void send(Batch batch) {
    int count = batch.unsettled();
    if (bounds.length <= count) {
      bounds = new int[2 * count + 1];
    }
    for (int i = 0; i <= count; i++) {
      bounds[i] = batch.start(batch.next() + i);
    }
    writing = batch;
    written = 0;
    ByteBuf memory = batch.buffer().retain();
    ByteBuffer bytes = batch.bytes().duplicate().position(0);
    output.execute(
        () -> {
          String problem = writeAll(bytes, count);
          memory.release();
          if (!closed) {
            loop.execute(() -> wrote(problem));
          }
        });
  }

  @Override
  public void close() {
    end(null);
  }

  @Override
  public void abort() {
    end(null);
  }

  private @Nullable String writeAll(ByteBuffer bytes, int count) {
    int done = 0;
    try {
      while (done < count && !closed) {
        long room = makeRoom(bounds[done + 1] - bounds[done]);
        int until = done + 1;
        while (until < count && bounds[until + 1] - bounds[done] <= room) {
          until++;
        }
        output.write(bytes.limit(bounds[until]).position(bounds[done]));
        done = until;
        written = done;
      }
      return null;
    } catch (IOException e) {
      while (done < count && bounds[done + 1] <= bytes.position()) {
        done++;
      }
      written = done;
      return TextFiles.reason(e);
    }
  }

  /** Rotates if the next message would not fit, and returns how much one write may hold. */
  private long makeRoom(int nextBytes) throws IOException {
    if (rotation.equals(FileRotation.NEVER)) {
      return WRITE_BYTES;
    }
    long size = output.size();
    if (size > 0 && size + nextBytes > rotation.bytes()) {
      output.rotate(rotation);
      size = 0;
    }
    return Math.min(WRITE_BYTES, rotation.bytes() - size);
  }

  private void wrote(@Nullable String problem) {
    if (problem != null) {
      end(problem);
    } else {
      settle();
    }
  }

  private void settle() {
    Batch batch = writing;
    writing = null;
    if (batch != null) {
      batch.sent(written);
    }
  }

  private void end(@Nullable String problem) {
    if (!closed) {
      closed = true;
      settle();
      listener.closed(problem);
    }
  }
}
