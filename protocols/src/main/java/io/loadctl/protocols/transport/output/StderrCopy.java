package io.loadctl.protocols.transport.output;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.traffic.format.Framing;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Also writes each message to standard error, one a line. A slow reader holds the sender back. */
public final class StderrCopy implements Transport {
  private final Transport transport;
  private final Framing framing;

  public StderrCopy(Transport transport, Framing framing) {
    this.transport = transport;
    this.framing = framing;
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    Copying copying = new Copying(loop, listener);
    copying.connection = transport.connect(loop, number, copying);
    return copying;
  }

  @Override
  public boolean resends() {
    return transport.resends();
  }

  @Override
  public boolean resendsOnce() {
    return transport.resendsOnce();
  }

  @Override
  public void close() {
    transport.close();
  }

  static ByteBuffer lines(Batch batch, Framing framing) {
    ByteBuffer bytes = batch.bytes();
    ByteBuffer lines = ByteBuffer.allocate(batch.end(batch.count() - 1) + batch.count());
    for (int i = batch.next(); i < batch.count(); i++) {
      int start = batch.start(i);
      int end = batch.end(i);
      switch (framing) {
        case LF, NUL -> end--;
        case CRLF -> end -= 2;
        case OCTET -> {
          do {
            start++;
          } while (bytes.get(start - 1) != ' ');
        }
        case NONE -> {}
      }
      lines.put(bytes.slice(start, end - start)).put((byte) '\n');
    }
    return lines.flip();
  }

  private final class Copying implements Connection, Connection.Listener {
    private final LoopTasks tasks;
    private final Listener listener;
    private @Nullable Connection connection;
    private boolean busy;
    private @Nullable Duration closingPatience;
    private boolean closed;

    Copying(EventLoop loop, Listener listener) {
      this.tasks = LoopTasks.of(loop, listener);
      this.listener = listener;
    }

    @Override
    public int room() {
      return busy || connection == null ? 0 : connection.room();
    }

    @Override
    public void send(Batch batch) {
      ByteBuffer lines = lines(batch, framing);
      busy = true;
      OutputWriter.STDERR.execute(
          () -> {
            try {
              OutputWriter.STDERR.write(lines);
            } catch (IOException e) {
              // There is nowhere left to say so, and the target still gets the messages.
            }
            tasks.soon(this::copied);
          });
      connection().send(batch);
    }

    @Override
    public void flush() {
      connection().flush();
    }

    private void copied() {
      busy = false;
      if (closingPatience != null) {
        connection().close(closingPatience);
      } else if (!closed) {
        listener.writable();
      }
    }

    @Override
    public void close() {
      close(Duration.ZERO);
    }

    @Override
    public void close(Duration patience) {
      closingPatience = patience;
      if (!busy) {
        connection().close(patience);
      }
    }

    @Override
    public void abort() {
      connection().abort();
    }

    @Override
    public void opened() {
      listener.opened();
    }

    @Override
    public void writable() {
      listener.writable();
    }

    @Override
    public void fatal(String problem) {
      listener.fatal(problem);
    }

    @Override
    public void closed(@Nullable String problem) {
      closed = true;
      listener.closed(problem);
    }

    private Connection connection() {
      return Objects.requireNonNull(connection);
    }
  }
}
