package io.loadctl.protocols.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.receiver.HeardRecords;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** From a spec to the client's records, and from those to what the ledger hears. */
class KafkaRecordsTest implements Batch.Outcomes {
  private static final String TARGET = "kafka://127.0.0.1/logs";
  private static final long DUE_MILLIS = 1_800_000_000_123L;

  private final List<String> outcomes = new ArrayList<>();
  private final List<Callback> callbacks = new ArrayList<>();
  private final List<ProducedBatch> answered = new ArrayList<>();
  private final ProducerRecords records = new ProducerRecords("logs");
  private final ProducedBatch produced = new ProducedBatch(Thread.currentThread(), answered::add);
  private final Batch batch = new Batch(1 << 16, 10);

  @AfterEach
  void theProducerKeepsNoMemory() {
    assertThat(batch.buffer().refCnt()).isOne();
    batch.release();
  }

  @Test
  void aMessageIsTheValueItsDueTimeTheTimeAndItsFieldsAreHeaders() {
    fill(1, "tag", "app", "attribute", "zone=\"é\"");

    ProducerRecord<byte[], byte[]> record = read(0);

    assertThat(record.topic()).isEqualTo("logs");
    assertThat(record.value()).asString(UTF_8).isEqualTo("hello");
    assertThat(record.timestamp()).isEqualTo(DUE_MILLIS);
    assertThat(record.key()).isNull();
    assertThat(record.headers().lastHeader("tag").value()).asString(UTF_8).isEqualTo("app");
    assertThat(record.headers().lastHeader("zone").value()).asString(UTF_8).isEqualTo("é");
  }

  @Test
  void eachRecordHasItsOwnKeyAndHeadersThoughArraysAreReused() {
    fill(2, "resource", "key=(\"k\", seq)", "attribute", "zone=(\"z\", seq)");
    List<String> seen = new ArrayList<>();

    for (int i = 0; i < 2; i++) {
      ProducerRecord<byte[], byte[]> record = read(i);
      assertThat(record.headers().lastHeader("key")).isNull();
      seen.add(new String(record.key(), UTF_8));
      seen.add(new String(record.headers().lastHeader("zone").value(), UTF_8));
    }

    assertThat(seen).containsExactly("k0", "z0", "k1", "z1");
  }

  @Test
  void aRefusedRecordHasFailedAndOneWithAnyOtherErrorIsUnknown() {
    feed(4, 4);
    callbacks.get(3).onCompletion(null, null);
    callbacks.get(2).onCompletion(null, new NetworkException("offset 17"));
    callbacks.get(1).onCompletion(null, new RecordTooLargeException("offset 16"));
    assertThat(answered).isEmpty();
    callbacks.get(0).onCompletion(null, null);
    assertThat(answered).containsExactly(produced);

    produced.settle(null);

    assertThat(outcomes).containsExactly("sent 0-1", "failed 1-2", "unknown 2-3", "sent 3-4");
  }

  @Test
  void atTheEndARecordWithoutAnAnswerIsUnknownAndOneNeverTakenStaysUnsettled() {
    feed(5, 3);
    callbacks.get(0).onCompletion(null, null);

    produced.settle("no broker acknowledged the record");

    assertThat(outcomes).containsExactly("sent 0-1", "unknown 1-3");
    assertThat(batch.unsettled()).isEqualTo(2);
  }

  @Test
  void aRecordForWhichTheProducerHadNoRoomWasNotSent() {
    feed(1, 0);

    boolean taken =
        produced.feed(
            0, records, (record, callback) -> callback.onCompletion(null, new TimeoutException()));
    produced.settle("closed");

    assertThat(taken).isFalse();
    assertThat(outcomes).isEmpty();
  }

  @Test
  void aReaderPassesOnTheValueAsTextAndTheKeyAndHeadersAsFields() {
    String key = "k".repeat(256);
    ConsumerRecord<byte[], byte[]> full =
        new ConsumerRecord<>("logs", 0, 0, key.getBytes(UTF_8), "text".getBytes(UTF_8));
    full.headers().add("empty", null).add("zone", "eu".getBytes(UTF_8));
    ConsumerRecord<byte[], byte[]> tombstone = new ConsumerRecord<>("logs", 0, 1, null, null);
    HeardRecords heard = new HeardRecords();

    long bytes =
        new TopicRecords()
            .give(
                new ConsumerRecords<>(
                    Map.of(new TopicPartition("logs", 0), List.of(full, tombstone)), Map.of()),
                heard);

    assertThat(heard.all).containsExactly("text|" + key + ",eu,", "|");
    assertThat(bytes).isEqualTo(4);
  }

  private void feed(int messages, int taken) {
    fill(messages);
    produced.begin(batch);
    for (int i = 0; i < taken; i++) {
      produced.feed(i, records, (record, callback) -> callbacks.add(callback));
    }
  }

  private ProducerRecord<byte[], byte[]> read(int message) {
    return records.read(batch.bytes(), batch.start(message), batch.end(message));
  }

  private void fill(int messages, String... flags) {
    Settings given = new Settings().add("target", TARGET).add("pattern", "\"hello\"");
    for (int i = 0; i < flags.length; i += 2) {
      given.add(flags[i], flags[i + 1]);
    }
    RunSpec spec = Specs.resolve(given.toSpec(Settings.Files.NONE), FileSource.NONE);
    Origin origin = new Origin("run", 0, "agent", "web1", 7, ZoneOffset.UTC);
    MessageWriter writer =
        MessageSource.compile(spec, 0, origin, FileSource.NONE)
            .writer(Target.parse(TARGET), (fields, format, plain) -> new KafkaRecords(fields));
    batch.begin(this, 0);
    for (int i = 0; i < messages; i++) {
      writer.write(i, DUE_MILLIS * 1_000_000, 0, i, batch.bytes());
      batch.add(0, MessageWriter.NO_PRIORITY);
    }
  }

  @Override
  public void sent(Batch settled, int from, int until) {
    outcomes.add("sent " + from + "-" + until);
  }

  @Override
  public void failed(Batch settled, int from, int until, String problem) {
    outcomes.add("failed " + from + "-" + until);
  }

  @Override
  public void unknown(Batch settled, int from, int until, String problem) {
    outcomes.add("unknown " + from + "-" + until);
  }
}
