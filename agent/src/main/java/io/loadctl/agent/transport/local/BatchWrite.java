package io.loadctl.agent.transport.local;

import io.loadctl.agent.transport.Batch;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Writes one batch in whole messages, on the output's thread, and says exactly how far it came. */
final class BatchWrite {
  private static final int WRITE_BYTES = 64 * 1024;

  /** PIPE_BUF: a pipe takes this much whole or not at all, whatever stops the write. */
  private static final int PIPE_WRITE_BYTES = 4096;

  private final OutputWriter output;
  private final FileRotation rotation;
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
  BatchWrite(OutputWriter output, FileRotation rotation, Batch batch, int[] bounds) {
    this.output = output;
    this.rotation = rotation;
    this.bounds = bounds;
    bytes = batch.bytes().duplicate().position(0);
    count = batch.unsettled();
    for (int i = 0; i <= count; i++) {
      bounds[i] = batch.start(batch.next() + i);
    }
  }

  /** The messages that are written whole. */
  int written() {
    return written;
  }

  /** How many after those are being written, or are torn and will be completed later. */
  int inDoubt() {
    return inDoubt;
  }

  /** Why the rest was not written. */
  @Nullable String problem() {
    return problem;
  }

  /** Lets no further write begin. Returns true if one may be under way. It never blocks. */
  boolean stop() {
    stopped = true;
    return started;
  }

  /** After {@link #stop}: ends a write that is blocked, which takes a moment. */
  synchronized void interrupt() {
    if (running && output.kind() != OutputKind.REGULAR_FILE) {
      output.interrupt();
    }
  }

  void run() {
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
      int torn = bytes.position() - bounds[whole];
      inDoubt = torn == 0 || output.mendTorn(torn, bytes.limit(bounds[whole + 1])) ? 0 : 1;
      written = whole;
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
