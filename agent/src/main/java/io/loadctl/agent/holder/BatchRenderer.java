package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.message.MessageList;
import io.loadctl.traffic.message.MessageWriter;
import org.jspecify.annotations.Nullable;

/** Writes a bucket's ready messages into batches. Only its send loop's thread may call it. */
final class BatchRenderer {
  /**
   * One packet on loopback. Larger writes save no time, and push the text out of the CPU's cache.
   */
  private static final int BATCH_BYTES = 64 << 10;

  /** What all of a stream's connections to one target may hold together when it stalls. */
  private static final int STALLED_BYTES = 16 << 20;

  private final MessageWriter writer;
  private final BatchMemory memory;
  private final long indexOffset;
  private final int maxBytes;
  private final int budget;
  private final boolean hasEnvelopes;
  private MessageList messages = new MessageList(0);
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
      int likelyToFit = (batch.bytes().remaining() - maxBytes) / meanBytes + 1;
      int count = Math.min(wanted - batch.count(), Math.min(likelyToFit, batch.freePlaces()));
      count = list(bucket, count, now);
      messages.startNanos = startNanos;
      messages.sender = sender;
      messages.firstSequence = batch.firstSequence() + batch.count();
      int written = writer.writeAll(messages, count, batch.bytes());
      batch.addAll(messages, written, hasEnvelopes);
      bucket.take(written);
    }
    meanBytes = Math.max(Batch.MEAN_BYTES, batch.bytes().position() / batch.count() * 9 / 8);
  }

  void renderMarker(Batch batch, OwedMarkers markers, int sender, long startNanos, long due) {
    writer.writeMarker(markers.index(), startNanos + due, sender, markers.number(), batch.bytes());
    batch.add(due, MessageWriter.NO_PRIORITY);
  }

  /** Lists as many of the wanted messages as the writer takes at once, and returns how many. */
  private int list(Bucket bucket, int wanted, long now) {
    int count = Math.min(wanted, writer.mostAtOnce());
    if (messages.capacity() < count) {
      messages = new MessageList(Math.min(2 * count, writer.mostAtOnce()));
    }
    bucket.list(count, now, messages.indexes, messages.dueNanos);
    for (int i = 0; i < count && indexOffset != 0; i++) {
      messages.indexes[i] += indexOffset;
    }
    return count;
  }
}
