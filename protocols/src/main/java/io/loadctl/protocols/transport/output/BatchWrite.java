package io.loadctl.protocols.transport.output;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Writes one batch in whole messages, on the output's thread, and says exactly how far it came. */
final class BatchWrite implements WriterThreadConnection.Write {
  private static final int WRITE_BYTES = 64 * 1024;

  /** PIPE_BUF: a pipe takes this much whole or not at all, whatever stops the write. */
  private static final int PIPE_WRITE_BYTES = 4096;

  private final OutputWriter output;
  private final FileRotation rotation;
  private final Executor background;
  private final ByteBuffer bytes;
  private final int count;

  /** Where each message begins, and where the last one ends. */
  private final int[] bounds;

  private boolean running;
  private volatile boolean started;
  private volatile boolean stopped;
  private volatile int written;
  private volatile int inDoubt;
  private volatile @Nullable String problem;

  /** On the sender's thread. {@code bounds} is scratch space, with a place more than messages. */
  BatchWrite(
      OutputWriter output, FileRotation rotation, Executor background, Batch batch, int[] bounds) {
    this.output = output;
    this.rotation = rotation;
    this.background = background;
    this.bounds = bounds;
    bytes = batch.bytes().duplicate().position(0);
    count = batch.unsettled();
    for (int i = 0; i <= count; i++) {
      bounds[i] = batch.start(batch.next() + i);
    }
  }

  @Override
  public int written() {
    return written;
  }

  @Override
  public int inDoubt() {
    return inDoubt;
  }

  @Override
  public @Nullable String problem() {
    return problem;
  }

  @Override
  public boolean stop() {
    stopped = true;
    boolean underWay = started;
    if (underWay) {
      background.execute(this::interrupt);
    }
    return underWay;
  }

  /** Ends a write that is blocked, which takes a moment. */
  private synchronized void interrupt() {
    if (running && output.kind() != OutputKind.REGULAR_FILE) {
      output.interrupt();
    }
  }

  @Override
  public void run() {
    synchronized (this) {
      started = true;
      running = true;
      output.resume();
    }
    try {
      while (written < count && !stopped) {
        writeSome();
      }
    } catch (IOException e) {
      problem = output.kind().isPipe() ? "its reader has closed the pipe" : TextFiles.reason(e);
    } finally {
      synchronized (this) {
        running = false;
      }
    }
  }

  private void writeSome() throws IOException {
    int from = written;
    long room = makeRoom(bounds[from + 1] - bounds[from]);
    int until = from + 1;
    while (until < count && bounds[until + 1] - bounds[from] <= room) {
      until++;
    }
    inDoubt = until - from;
    try {
      output.write(bytes.limit(bounds[until]).position(bounds[from]));
    } finally {
      int whole = from;
      while (whole < until && bounds[whole + 1] <= bytes.position()) {
        whole++;
      }
      written = whole;
      int torn = bytes.position() - bounds[whole];
      inDoubt = torn == 0 || output.mendTorn(torn, bytes.limit(bounds[whole + 1])) ? 0 : 1;
    }
  }

  /** Rotates if the next message would not fit, and returns how much one write may hold. */
  private long makeRoom(int nextBytes) throws IOException {
    if (rotation.equals(FileRotation.NEVER)) {
      return output.kind().isPipe() ? PIPE_WRITE_BYTES : WRITE_BYTES;
    }
    long size = output.size();
    if (size > 0 && size + nextBytes > rotation.bytes()) {
      output.rotate(rotation);
      size = 0;
    }
    return Math.min(WRITE_BYTES, rotation.bytes() - size);
  }
}
