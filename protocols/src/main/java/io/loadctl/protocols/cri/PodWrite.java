package io.loadctl.protocols.cri;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.output.WriterThreadConnection;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes one batch to a pod's log. */
final class PodWrite implements WriterThreadConnection.Write {
  private final NodeLogs logs;
  private final int place;
  private final ByteBuffer bytes;
  private final int count;
  private final long dueNanos;

  /** Where each message begins, and where the last one ends. */
  private final int[] bounds;

  /** A write that begins after the stop writes nothing, and leaves no doubt. */
  private boolean underWayAtStop;

  private volatile boolean running;
  private volatile boolean stopped;
  private volatile int written;
  private volatile boolean torn;
  private volatile @Nullable String problem;

  /** On the sender's thread. */
  PodWrite(NodeLogs logs, int place, Batch batch) {
    this.logs = logs;
    this.place = place;
    bytes = batch.bytes().duplicate().clear();
    count = batch.unsettled();
    dueNanos = batch.dueNanos(batch.next());
    bounds = IntStream.rangeClosed(batch.next(), batch.count()).map(batch::start).toArray();
  }

  @Override
  public void run() {
    running = true;
    try {
      for (int next = 0; next < count && !stopped; written = next) {
        next = logs.write(place, bytes, bounds, next, dueNanos);
      }
    } catch (NodeLogs.PartialWrite e) {
      written = e.until;
      torn = e.torn;
      problem = e.getMessage();
    } catch (IOException e) {
      problem = TextFiles.reason(e);
    } finally {
      running = false;
    }
  }

  @Override
  public boolean stop() {
    stopped = true;
    underWayAtStop = running;
    return underWayAtStop;
  }

  @Override
  public int written() {
    return written;
  }

  /** Only the log knows how many of the rest one write holds. */
  @Override
  public int inDoubt() {
    return running && underWayAtStop ? count - written : torn ? 1 : 0;
  }

  @Override
  public @Nullable String problem() {
    return problem;
  }
}
