package io.loadctl.protocols.kafka;

import io.loadctl.protocols.transport.Batch;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A batch on its way through the producer, which answers for each record, in any order. The
 * sender's thread begins and settles it, the feeding thread reads it, and the client's thread
 * answers. It is used again for later batches, so that a message costs no callback of its own.
 */
final class ProducedBatch {
  private final Exception noAnswer = new KafkaException("no answer");
  private final Consumer<ProducedBatch> whenAnswered;
  private final Thread feeder;
  private final AtomicInteger unanswered = new AtomicInteger();
  private Answer[] answers = new Answer[0];
  private @Nullable Batch batch;
  private @Nullable ByteBuf memory;
  private ByteBuffer bytes = ByteBuffer.allocate(0);
  private int first;
  private int count;

  /** How many records the producer has taken. Only the feeding thread writes it. */
  private int fed;

  /** Set where the producer, on the feeding thread, found no room or no leader in time. */
  private boolean blocked;

  /** The producer's side of {@link #feed}. It calls back once for each record. */
  interface RecordTaker {
    void send(ProducerRecord<byte[], byte[]> record, Callback callback);
  }

  ProducedBatch(Thread feeder, Consumer<ProducedBatch> whenAnswered) {
    this.feeder = feeder;
    this.whenAnswered = whenAnswered;
  }

  void begin(Batch next) {
    batch = next;
    memory = next.buffer().retain();
    bytes = next.bytes().duplicate();
    first = next.next();
    count = next.unsettled();
    fed = 0;
    int had = answers.length;
    if (had < count) {
      answers = Arrays.copyOf(answers, count);
      for (int i = had; i < count; i++) {
        answers[i] = new Answer();
      }
    }
    unanswered.set(count);
  }

  Batch batch() {
    return Objects.requireNonNull(batch);
  }

  int count() {
    return count;
  }

  int size() {
    return batch().start(first + count) - batch().start(first);
  }

  /**
   * Gives one record to the producer. After the last, the batch may be settled and begun anew at
   * any moment, so nothing is written here once the producer has it.
   *
   * @return false if the producer had no room, and has not taken it
   */
  boolean feed(int index, ProducerRecords records, RecordTaker producer) {
    int message = first + index;
    ProducerRecord<byte[], byte[]> record =
        records.read(bytes, batch().start(message), batch().end(message));
    answers[index].failure = noAnswer;
    fed = index + 1;
    producer.send(record, answers[index]);
    if (blocked) {
      blocked = false;
      fed = index;
      return false;
    }
    return true;
  }

  /**
   * Settles what the producer has taken, once it has answered for all of it or is closed. The rest
   * was never sent, and stays unsettled.
   *
   * @param ended why a record that was not refused has no answer, if the producer is closed
   */
  void settle(@Nullable String ended) {
    Batch settling = batch();
    Objects.requireNonNull(memory).release();
    batch = null;
    for (int from = 0, until = 1; from < fed; from = until++) {
      Exception failure = answers[from].failure;
      while (until < fed && Objects.equals(answers[until].failure, failure)) {
        until++;
      }
      if (failure == null) {
        settling.sent(until - from);
      } else if (KafkaProblems.isRefusal(failure)) {
        settling.failed(until - from, "it refused the record: " + KafkaProblems.of(failure));
      } else {
        settling.unknown(until - from, ended != null ? ended : KafkaProblems.of(failure));
      }
    }
  }

  private final class Answer implements Callback {
    private @Nullable Exception failure;

    @Override
    public void onCompletion(RecordMetadata stored, @Nullable Exception exception) {
      if (exception instanceof TimeoutException && Thread.currentThread().equals(feeder)) {
        blocked = true;
        return;
      }
      failure = exception;
      if (unanswered.decrementAndGet() == 0) {
        whenAnswered.accept(ProducedBatch.this);
      }
    }
  }
}
