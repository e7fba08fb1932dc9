package io.loadctl.agent.transport.local;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.Connection;
import io.loadctl.proto.process.DaemonThreads;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Hands one batch at a time to an output's thread, which writes whole messages. */
final class OutputConnection implements Connection {
  /** How long an abort waits for a write that cannot be interrupted, as on a hung disk. */
  private static final long ABORT_SECONDS = 3;

  private final OutputWriter output;
  private final FileRotation rotation;
  private final EventLoop loop;
  private final Executor background;
  private final Listener listener;
  private int[] bounds = new int[0];
  private @Nullable Batch batch;
  private @Nullable BatchWrite write;
  private boolean open;
  private boolean ending;
  private boolean closed;

  OutputConnection(
      OutputWriter output,
      FileRotation rotation,
      EventLoop loop,
      Executor background,
      Listener listener) {
    this.output = output;
    this.rotation = rotation;
    this.loop = loop;
    this.background = background;
    this.listener = listener;
  }

  void open() {
    if (!ending) {
      open = true;
      listener.opened();
    }
  }

  @Override
  public int room() {
    return open && !ending && batch == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public void send(Batch next) {
    if (bounds.length <= next.unsettled()) {
      bounds = new int[2 * next.unsettled() + 1];
    }
    BatchWrite begun = new BatchWrite(output, rotation, next, bounds);
    batch = next;
    write = begun;
    ByteBuf memory = next.buffer().retain();
    Runnable guarded =
        DaemonThreads.guarded(
            begun::run,
            thrown -> loop.execute(() -> listener.fatal("the agent failed: " + thrown)));
    output.execute(
        () -> {
          guarded.run();
          memory.release();
          loop.execute(this::settle);
        });
  }

  @Override
  public void close() {
    abort();
  }

  /** A write under way is waited for, so that the ledger has exactly what reached the output. */
  // A timer that fires late finds nothing left to settle.
  @SuppressWarnings("FutureReturnValueIgnored")
  @Override
  public void abort() {
    if (ending) {
      return;
    }
    ending = true;
    if (write != null && write.stop()) {
      background.execute(write::interrupt);
      loop.schedule(this::settle, ABORT_SECONDS, TimeUnit.SECONDS);
    } else {
      settle();
    }
  }

  private void settle() {
    Batch settling = batch;
    BatchWrite done = write;
    batch = null;
    write = null;
    if (settling != null && done != null) {
      book(settling, done);
    }
    if (ending && !closed) {
      closed = true;
      listener.closed(null);
    }
  }

  /** After an abort, the rest of the batch goes back to the caller, who knows the reason. */
  private void book(Batch settling, BatchWrite done) {
    String problem = ending ? null : done.problem();
    int written = done.written();
    int inDoubt = Math.min(done.inDoubt(), settling.unsettled() - written);
    int rest = settling.unsettled() - written - inDoubt;
    settling.sent(written);
    if (inDoubt > 0) {
      settling.unknown(inDoubt, "the output took only a part of the message");
    }
    if (problem != null && rest > 0) {
      settling.failed(rest, problem);
    }
    if (problem != null && output.failsForGood()) {
      listener.fatal(problem);
    }
  }
}
