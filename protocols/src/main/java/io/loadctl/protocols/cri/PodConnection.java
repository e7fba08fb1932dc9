package io.loadctl.protocols.cri;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.output.WriterThreadConnection;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.concurrent.Executor;

/** One pod as a connection. */
final class PodConnection extends WriterThreadConnection {
  private final NodeLogs logs;
  private final int place;
  private final boolean cleanup;
  private final Runnable onEnd;

  PodConnection(
      NodeLogs logs,
      int place,
      boolean cleanup,
      Executor writer,
      EventLoop loop,
      Listener listener,
      Runnable onEnd) {
    super(writer, loop, listener);
    this.logs = logs;
    this.place = place;
    this.cleanup = cleanup;
    this.onEnd = onEnd;
  }

  @Override
  protected Write prepare(Batch next) {
    return new PodWrite(logs, place, next);
  }

  /** With no observer, this wait is all the time that a collector has before the files go. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A second abort does nothing.
  public void close(Duration patience) {
    if (cleanup && !patience.isZero()) {
      tasks().after(patience.toNanos(), this::abort);
    } else {
      abort();
    }
  }

  @Override
  protected void ended() {
    onEnd.run();
  }
}
