package io.loadctl.agent.transport.http;

import io.loadctl.agent.transport.Batch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages of one request, and what has become of each over its attempts. */
final class PendingRequest {
  /** The verdict on a message that the target took. Any other verdict is a problem. */
  static final String ACCEPTED = "";

  private final List<Batch> batches = new ArrayList<>();
  private @Nullable String[] verdicts = new String[16];

  /** The messages in the last request, in its order. */
  private int[] posted = new int[16];

  private int postedCount;
  private int count;
  private long bytes;

  int count() {
    return count;
  }

  long bytes() {
    return bytes;
  }

  void add(Batch batch) {
    batches.add(batch);
    bytes += batch.buffer().readableBytes();
    count += batch.unsettled();
    if (verdicts.length < count) {
      verdicts = new String[2 * count];
      posted = new int[2 * count];
    }
  }

  /** A body with the messages that have no verdict yet. */
  ByteBuf body(HttpEndpoint endpoint, ByteBufAllocator allocator) {
    ByteBuf body = allocator.directBuffer((int) bytes + count * endpoint.actionBytes());
    postedCount = 0;
    int message = 0;
    for (Batch batch : batches) {
      ByteBuf source = batch.buffer();
      for (int i = batch.next(); i < batch.count(); i++, message++) {
        if (verdicts[message] == null) {
          posted[postedCount++] = message;
          endpoint.writeAction(body);
          body.writeBytes(source, batch.start(i), batch.end(i) - batch.start(i));
        }
      }
    }
    return body;
  }

  /** Decides a message by its place in the last request. */
  void decide(int place, String verdict) {
    if (place < postedCount) {
      verdicts[posted[place]] = verdict;
    }
  }

  /** Decides every message in the last request from this place on. */
  void decideFrom(int first, String verdict) {
    for (int place = first; place < postedCount; place++) {
      decide(place, verdict);
    }
  }

  boolean isDecided() {
    for (int message = 0; message < count; message++) {
      if (verdicts[message] == null) {
        return false;
      }
    }
    return true;
  }

  /** Settles every message and empties this. Settling may call back, but must add nothing. */
  void reportOutcomes(String undecided) {
    for (int message = 0; message < count; message++) {
      verdicts[message] = verdicts[message] == null ? undecided : verdicts[message];
    }
    int message = 0;
    for (Batch batch : batches) {
      // Counted first: a batch is given up with its last message.
      int end = message + batch.unsettled();
      while (message < end) {
        String verdict = String.valueOf(verdicts[message]);
        int first = message;
        while (message < end && verdict.equals(verdicts[message])) {
          message++;
        }
        if (verdict.equals(ACCEPTED)) {
          batch.sent(message - first);
        } else {
          batch.failed(message - first, verdict);
        }
      }
    }
    Arrays.fill(verdicts, 0, count, null);
    batches.clear();
    count = 0;
    postedCount = 0;
    bytes = 0;
  }
}
