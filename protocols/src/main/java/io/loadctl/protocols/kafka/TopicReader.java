package io.loadctl.protocols.kafka;

import static org.apache.kafka.clients.consumer.ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.AUTO_OFFSET_RESET_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.FETCH_MAX_BYTES_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.GROUP_PROTOCOL_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ISOLATION_LEVEL_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.MAX_POLL_RECORDS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.METADATA_MAX_AGE_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.RECEIVE_BUFFER_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.network.Selectable;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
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

  private final String topic;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final BrokerSockets sockets;
  private final Set<TopicPartition> partitions = new HashSet<>();
  private final TopicRecords records = new TopicRecords();
  private int gaps;

  static RecordStream open(Target address, SearchSpec spec, ReaderContext context)
      throws IOException {
    ClientTls tls =
        address.scheme().usesTls()
            ? ClientTls.of(PemFile.of(spec.getCa(), context.files()), null, null, "", "").withJdk()
            : null;
    try {
      return new TopicReader(new Brokers(address, context.allowed(), tls, login(context), null))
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

  private TopicReader(Brokers brokers) throws IOException {
    brokers.bootstrap();
    topic = brokers.target().topic();
    Map<String, Object> settings = brokers.settings();
    settings.put(KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    settings.put(VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    // This consumer has no thread of its own, and connects only once it is asked something.
    settings.put(GROUP_PROTOCOL_CONFIG, "classic");
    settings.put(ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    settings.put(AUTO_OFFSET_RESET_CONFIG, "none");
    settings.put(ISOLATION_LEVEL_CONFIG, "read_committed");
    settings.put(METADATA_MAX_AGE_CONFIG, 1_000);
    // A question about offsets waits behind an open fetch.
    settings.put(FETCH_MAX_WAIT_MS_CONFIG, 100);
    settings.put(FETCH_MAX_BYTES_CONFIG, 8 << 20);
    settings.put(MAX_POLL_RECORDS_CONFIG, 2_000);
    settings.put(RECEIVE_BUFFER_CONFIG, -1);
    consumer = new KafkaConsumer<>(settings);
    sockets = new BrokerSockets(brokers, new ConsumerConfig(settings));
    try {
      replaceSockets();
    } catch (ReflectiveOperationException e) {
      close();
      throw new IOException("cannot start Kafka's client: " + e, e);
    }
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
    Map<TopicPartition, Long> ends = ask(() -> consumer.endOffsets(partitions, ASK));
    return () ->
        ask(
            () ->
                ends.entrySet().stream()
                    .allMatch(end -> consumer.position(end.getKey(), ASK) >= end.getValue()));
  }

  @Override
  public String absence() {
    return partitions.isEmpty() ? "the topic " + topic + " does not exist" : "";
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
    consumer.close(CloseOptions.timeout(Duration.ZERO));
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

  /** The consumer takes no sockets from outside, and its own would not obey the allow-list. */
  private void replaceSockets() throws ReflectiveOperationException {
    Object owner = consumer;
    for (String name : List.of("delegate", "client", "client")) {
      owner = field(owner, name).get(owner);
    }
    Field selector = field(owner, "selector");
    ((Selectable) selector.get(owner)).close();
    selector.set(owner, sockets);
  }

  private static Field field(Object owner, String name) throws NoSuchFieldException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }
}
