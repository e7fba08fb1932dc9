package io.loadctl.protocols.kafka;

import com.google.common.collect.Maps;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Reads all partitions of a topic from where they end now, also those that are created later. The
 * topic need not exist yet.
 */
final class TopicReader implements RecordStream {
  private static final String MECHANISM = "LOADCTL_SEARCH_MECHANISM";
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration ASK = Duration.ofSeconds(2);
  private static final Duration OPEN = Duration.ofSeconds(8);

  /** A transaction that stays open for this long is reported. Most commit much sooner. */
  private static final Duration LONG_TRANSACTION = Duration.ofSeconds(3);

  private static final String HELD_BACK =
      "a producer has a transaction open, and Kafka gives out no later record of that partition until it ends; raise --drain above that producer's transaction.timeout.ms";

  private final String topic;
  private final LongSupplier nowNanos;
  private final TopicConsumer committed;

  /** Only asks where partitions end. For the other consumer they end at an open transaction. */
  private final TopicConsumer uncommitted;

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final BrokerSockets sockets;
  private final Set<TopicPartition> partitions = new HashSet<>();
  private final TopicRecords records = new TopicRecords();
  private int gaps;

  /** Where the partitions ended at the last check for open transactions. */
  private Map<TopicPartition, Long> checkedEnds = Map.of();

  private long nextCheckNanos;
  private boolean heldBack;

  static RecordStream open(Target address, SearchSpec spec, ReaderContext context)
      throws IOException {
    ClientTls tls =
        address.scheme().usesTls()
            ? ClientTls.of(PemFile.of(spec.getCa(), context.files()), null, null, "", "").withJdk()
            : null;
    try {
      return new TopicReader(
              new Brokers(address, context.allowed(), tls, login(context), null),
              context.fleetNanos())
          .skipToEnd();
    } catch (KafkaException e) {
      throw new IOException(KafkaProblems.of(e), e);
    }
  }

  private static @Nullable SaslLogin login(ReaderContext context) throws IOException {
    Map<String, String> environment = context.environment();
    String user = environment.getOrDefault(SearchCredentials.USER, "").strip();
    if (user.isEmpty() || !context.mayShowCredentials()) {
      return null;
    }
    String password =
        environment.getOrDefault(SearchCredentials.PASSWORD, "").replaceFirst("[\r\n]+$", "");
    return SaslLogin.of(MECHANISM, environment.getOrDefault(MECHANISM, "").strip(), user, password);
  }

  private TopicReader(Brokers brokers, LongSupplier nowNanos) throws IOException {
    brokers.bootstrap();
    this.nowNanos = nowNanos;
    topic = brokers.target().topic();
    committed = new TopicConsumer(brokers, IsolationLevel.READ_COMMITTED);
    uncommitted = new TopicConsumer(brokers, IsolationLevel.READ_UNCOMMITTED);
    consumer = committed.client();
    sockets = committed.sockets();
    nextCheckNanos = nowNanos.getAsLong();
  }

  /** Goes to the present end. A topic that does not exist yet will be read from its beginning. */
  private TopicReader skipToEnd() throws IOException {
    try {
      assignNew(OPEN);
      consumer.endOffsets(partitions, OPEN).forEach(consumer::seek);
      return this;
    } catch (KafkaException e) {
      String reason = describe(e);
      close();
      throw new IOException(reason, e);
    }
  }

  @Override
  public void rewind(Instant since) throws IOException {
    Map<TopicPartition, Long> starts = ask(() -> consumer.beginningOffsets(partitions, OPEN));
    Map<TopicPartition, Long> ends = ask(this::ends);
    Map<TopicPartition, Long> times = Maps.toMap(partitions, each -> since.toEpochMilli());
    Map<TopicPartition, OffsetAndTimestamp> firsts =
        ask(() -> consumer.offsetsForTimes(times, OPEN));
    starts.forEach(
        (partition, start) -> {
          consumer.seek(partition, start);
          // Nothing of that time is gone if an older record is still there.
          OffsetAndTimestamp first = firsts.get(partition);
          long firstOffset = first == null ? ends.getOrDefault(partition, start) : first.offset();
          gaps += start > 0 && firstOffset <= start ? 1 : 0;
        });
  }

  @Override
  public Fetched poll() throws IOException {
    String forbidden = sockets.forbidden();
    if (forbidden != null) {
      throw new IOException(forbidden);
    }
    ConsumerRecords<byte[], byte[]> fetched = ask(this::fetch);
    return out -> records.give(fetched, out);
  }

  private <T> T ask(Supplier<T> question) throws Unavailable {
    try {
      return question.get();
    } catch (KafkaException e) {
      throw new Unavailable(describe(e), e);
    }
  }

  private ConsumerRecords<byte[], byte[]> fetch() {
    assignNew(ASK);
    if (partitions.isEmpty()) {
      LockSupport.parkNanos(POLL.toNanos());
      return ConsumerRecords.empty();
    }
    if (nowNanos.getAsLong() >= nextCheckNanos) {
      heldBack = isHeldBefore(checkedEnds);
      checkedEnds = ends();
      nextCheckNanos = nowNanos.getAsLong() + LONG_TRANSACTION.toNanos();
    }
    try {
      return consumer.poll(POLL);
    } catch (LogTruncationException cut) {
      gaps++;
      consumer.seekToBeginning(cut.partitions());
      cut.divergentOffsets().forEach(consumer::seek);
    } catch (OffsetOutOfRangeException overtaken) {
      gaps++;
      consumer.seekToBeginning(overtaken.partitions());
    }
    return ConsumerRecords.empty();
  }

  @Override
  public End end() throws IOException {
    Map<TopicPartition, Long> ends = ask(this::ends);
    long deadline = nowNanos.getAsLong() + LONG_TRANSACTION.toNanos();
    return () -> {
      if (ask(() -> hasRead(ends))) {
        heldBack = false;
        return true;
      }
      if (nowNanos.getAsLong() > deadline && ask(() -> isHeldBefore(ends))) {
        throw new Unavailable(HELD_BACK);
      }
      return false;
    };
  }

  private Map<TopicPartition, Long> ends() {
    return uncommitted.client().endOffsets(partitions, ASK);
  }

  private boolean hasRead(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey(), ASK) >= end.getValue());
  }

  /** Whether a transaction that began before these offsets is still open. */
  private boolean isHeldBefore(Map<TopicPartition, Long> ends) {
    return !hasRead(ends)
        && consumer.endOffsets(ends.keySet(), ASK).entrySet().stream()
            .anyMatch(stable -> stable.getValue() < ends.getOrDefault(stable.getKey(), 0L));
  }

  @Override
  public String absence() {
    if (partitions.isEmpty()) {
      return "the topic " + topic + " does not exist";
    }
    return heldBack ? HELD_BACK : "";
  }

  @Override
  public int takeGaps() {
    int taken = gaps;
    gaps = 0;
    return taken;
  }

  /** A timeout says nothing, but the sockets know what went before it. */
  private String describe(KafkaException failure) {
    if (!(failure instanceof TimeoutException)) {
      return KafkaProblems.of(failure);
    }
    String known = sockets.forbidden() != null ? sockets.forbidden() : sockets.problem();
    return Objects.requireNonNullElse(known, "no broker answered");
  }

  @Override
  public void close() {
    committed.close();
    uncommitted.close();
  }

  /** The consumer answers from its metadata once it knows the topic. */
  private void assignNew(Duration patience) {
    List<TopicPartition> added =
        consumer.partitionsFor(topic, patience).stream()
            .map(each -> new TopicPartition(topic, each.partition()))
            .filter(partitions::add)
            .toList();
    if (!added.isEmpty()) {
      consumer.assign(partitions);
      consumer.seekToBeginning(added);
    }
  }
}
