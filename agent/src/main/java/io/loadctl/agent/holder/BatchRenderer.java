package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.message.MessageWriter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Writes a bucket's ready messages into batches. Only its send loop's thread may call it. */
final class BatchRenderer {
  /** Large enough to make the system call cheap, small enough to stay in the processor's cache. */
  private static final int BATCH_BYTES = 256 << 10;

  /** What all of a stream's connections to one target may hold together when it stalls. */
  private static final int STALLED_BYTES = 16 << 20;

  private static final int MOST_PREPARED = 128;

  private final MessageWriter writer;
  private final BatchMemory memory;
  private final long indexOffset;
  private final int maxBytes;
  private final int budget;
  private final boolean hasEnvelopes;
  private long[] indexes = {};
  private long[] dueTimes = {};
  private int meanBytes;

  BatchRenderer(SendLoopConfig config, BatchMemory memory) {
    writer = config.writer();
    this.memory = memory;
    indexOffset = config.indexOffset();
    hasEnvelopes = config.transport().envelope() != null;
    maxBytes = writer.maxBytes();
    meanBytes = maxBytes;
    int fair = STALLED_BYTES / Math.max(1, config.wire().getConnections());
    budget = Math.max(Math.min(BATCH_BYTES, fair), maxBytes + Math.min(maxBytes, fair));
  }

  /** An empty batch that is about large enough, or null while too many bytes are in flight. */
  @Nullable Batch begin(Batch.Outcomes owner, int wanted, long sequence) {
    Batch batch = memory.take((int) Math.min(budget, maxBytes + (wanted - 1L) * meanBytes));
    if (batch != null) {
      batch.begin(owner, sequence);
    }
    return batch;
  }

  /** Moves from one up to {@code wanted} messages out of the bucket into the batch. */
  void render(Batch batch, Bucket bucket, int wanted, int sender, long startNanos, long now) {
    while (batch.count() < wanted && batch.fits(maxBytes)) {
      int piece = bucket.piece(wanted - batch.count(), now);
      bucket.take(write(bucket, piece, batch, sender, startNanos));
    }
    meanBytes = Math.max(Batch.MEAN_BYTES, batch.bytes().position() / batch.count() * 9 / 8);
  }

  void renderMarker(Batch batch, int sender, long number, long fleetNanos) {
    writer.writeMarker(fleetNanos, sender, number, batch.bytes());
    batch.add(0, MessageWriter.NO_PRIORITY);
  }

  private int write(Bucket bucket, int piece, Batch batch, int sender, long startNanos) {
    ByteBuffer out = batch.bytes();
    long sequence = batch.firstSequence() + batch.count();
    int written = 0;
    while (written < piece && batch.fits(maxBytes)) {
      int likelyToFit = (out.remaining() - maxBytes) / meanBytes + 1;
      int count = prepare(bucket, written, Math.min(piece - written, likelyToFit), startNanos);
      for (int i = 0; i < count && batch.fits(maxBytes); i++, written++) {
        int priority = writer.write(indexes[i], dueTimes[i], sender, sequence + written, out);
        batch.add(dueTimes[i] - startNanos, priority);
        if (hasEnvelopes) {
          batch.addedEnvelope(writer.envelopeBytes());
        }
      }
    }
    return written;
  }

  /** Tells the writer of the messages that follow the first {@code ahead}; returns how many. */
  private int prepare(Bucket bucket, int ahead, int wanted, long startNanos) {
    int count = Math.min(wanted, MOST_PREPARED);
    if (indexes.length < count) {
      indexes = new long[2 * count];
      dueTimes = new long[2 * count];
    }
    for (int i = 0; i < count; i++) {
      indexes[i] = bucket.index(ahead + i) + indexOffset;
      dueTimes[i] = startNanos + bucket.dueNanos(ahead + i);
    }
    return writer.prepare(indexes, dueTimes, count);
  }
}
