package io.loadctl.protocols.transport.output;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.LoopTasks;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A connection whose writes may block, as those to a file do. It hands one batch at a time to a
 * writer thread, and settles it on the sender's thread.
 */
public abstract class WriterThreadConnection implements Connection {
  /** How long an abort waits for a write that cannot be interrupted, as on a hung disk. */
  private static final long ABORT_SECONDS = 3;

  private final Executor writer;
  private final LoopTasks tasks;
  private final Listener listener;
  private @Nullable Batch batch;
  private @Nullable Write write;
  private boolean open;
  private boolean ending;
  private boolean closed;

  /**
   * The writing of one batch. The writer thread runs it, and the sender's thread calls the rest.
   */
  public interface Write extends Runnable {
    /** Lets no further write begin. Returns true if one may be under way. It never blocks. */
    boolean stop();

    /** The messages that are written whole. */
    int written();

    /** At most how many after those are being written, or are torn and will be completed later. */
    int inDoubt();

    /** Why the rest was not written. */
    @Nullable String problem();
  }

  protected WriterThreadConnection(Executor writer, EventLoop loop, Listener listener) {
    this.writer = writer;
    this.tasks = LoopTasks.of(loop, listener);
    this.listener = listener;
  }

  /** Takes what the writer thread needs of the unsettled messages. It may read only their bytes. */
  protected abstract Write prepare(Batch next);

  /** Whether a failed write means that no later one can succeed. */
  protected boolean failsForGood() {
    return false;
  }

  /** Called once, just before the listener is told of the end. */
  protected void ended() {}

  /** Opens it in a later turn of the loop, when the caller of {@code connect} has got it. */
  public final Connection openSoon() {
    tasks.soon(
        () -> {
          if (!ending) {
            open = true;
            listener.opened();
          }
        });
    return this;
  }

  protected final LoopTasks tasks() {
    return tasks;
  }

  @Override
  public final int room() {
    return open && !ending && batch == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public final void send(Batch next) {
    Write begun = prepare(next);
    batch = next;
    write = begun;
    ByteBuf memory = next.buffer().retain();
    writer.execute(
        () -> {
          tasks.now(begun);
          memory.release();
          tasks.soon(() -> settle("the output took only a part of the message"));
        });
  }

  @Override
  public final void close() {
    abort();
  }

  /** A write under way is waited for, so that the ledger has exactly what reached the output. */
  // A timer that fires late finds nothing left to settle.
  @SuppressWarnings("FutureReturnValueIgnored")
  @Override
  public final void abort() {
    if (ending) {
      return;
    }
    ending = true;
    Runnable giveUp = () -> settle("a write had not returned by the end");
    if (write != null && write.stop()) {
      tasks.after(TimeUnit.SECONDS.toNanos(ABORT_SECONDS), giveUp);
    } else {
      giveUp.run();
    }
  }

  private void settle(String whyInDoubt) {
    Batch settling = batch;
    Write done = write;
    batch = null;
    write = null;
    if (settling != null && done != null) {
      reportOutcomes(settling, done, whyInDoubt);
    }
    if (ending && !closed) {
      closed = true;
      ended();
      listener.closed(null);
    }
  }

  /** After an abort, the rest of the batch goes back to the caller, who knows the reason. */
  private void reportOutcomes(Batch settling, Write done, String whyInDoubt) {
    String problem = ending ? null : done.problem();
    // Read first: a write that returns just now is then in one of the two counts.
    int mostInDoubt = done.inDoubt();
    int written = done.written();
    int inDoubt = Math.min(mostInDoubt, settling.unsettled() - written);
    int rest = settling.unsettled() - written - inDoubt;
    settling.sent(written);
    if (inDoubt > 0) {
      settling.unknown(inDoubt, whyInDoubt);
    }
    if (problem != null && rest > 0) {
      settling.failed(rest, problem);
    }
    if (problem != null && failsForGood()) {
      listener.fatal(problem);
    }
  }
}
