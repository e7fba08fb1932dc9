package io.loadctl.agent.transport.cri;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.Connection;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.traffic.input.TextFiles;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One pod as a connection. It hands one batch at a time to the thread that writes the files. */
final class PodConnection implements Connection {
  private final NodeLogs logs;
  private final int place;
  private final boolean cleanup;
  private final Executor writer;
  private final EventLoop loop;
  private final Listener listener;
  private final Runnable onEnd;
  private @Nullable Batch writing;
  private @Nullable ByteBuf memory;
  private boolean open;
  private boolean closed;
  private volatile boolean ending;

  PodConnection(
      NodeLogs logs,
      int place,
      boolean cleanup,
      Executor writer,
      EventLoop loop,
      Listener listener,
      Runnable onEnd) {
    this.logs = logs;
    this.place = place;
    this.cleanup = cleanup;
    this.writer = writer;
    this.loop = loop;
    this.listener = listener;
    this.onEnd = onEnd;
  }

  void open() {
    if (!ending) {
      open = true;
      listener.opened();
    }
  }

  @Override
  public int room() {
    return open && !ending && writing == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public void send(Batch batch) {
    int[] bounds = IntStream.rangeClosed(batch.next(), batch.count()).map(batch::start).toArray();
    long dueNanos = batch.dueNanos(batch.next());
    ByteBuffer bytes = batch.bytes().duplicate().clear();
    writing = batch;
    memory = batch.buffer().retain();
    writer.execute(
        DaemonThreads.guarded(
            () -> write(bytes, bounds, dueNanos),
            failure -> loop.execute(() -> wrote(0, "writing failed: " + failure))));
  }

  @Override
  public void close() {
    abort();
  }

  /** With no observer, this wait is all the time that a collector has before the files go. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A second abort does nothing.
  public void close(Duration patience) {
    if (cleanup && !patience.isZero()) {
      loop.schedule(this::abort, patience.toNanos(), TimeUnit.NANOSECONDS);
    } else {
      abort();
    }
  }

  /** A write that has begun is waited for, so that what is on the disk is what was counted. */
  @Override
  public void abort() {
    ending = true;
    if (writing == null && !closed) {
      closed = true;
      onEnd.run();
      listener.closed(null);
    }
  }

  private void write(ByteBuffer bytes, int[] bounds, long dueNanos) {
    int done = 0;
    String problem = null;
    try {
      while (done < bounds.length - 1 && !ending) {
        done = logs.write(place, bytes, bounds, done, dueNanos);
      }
    } catch (IOException e) {
      problem = TextFiles.reason(e);
    }
    int written = done;
    String why = problem;
    loop.execute(() -> wrote(written, why));
  }

  private void wrote(int written, @Nullable String problem) {
    Batch batch = Objects.requireNonNull(writing);
    writing = null;
    Objects.requireNonNull(memory).release();
    int rest = batch.unsettled() - written;
    batch.sent(written);
    if (problem != null) {
      batch.failed(rest, problem);
    }
    if (ending) {
      abort();
    }
  }
}
