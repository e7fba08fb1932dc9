package io.loadctl.protocols.kafka;

import io.loadctl.protocols.transport.Batch;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.apache.kafka.clients.ApiVersions;
import org.apache.kafka.clients.BootstrapConfiguration;
import org.apache.kafka.clients.ClientRequest;
import org.apache.kafka.clients.ClientResponse;
import org.apache.kafka.clients.Metadata;
import org.apache.kafka.clients.MetadataRecoveryStrategy;
import org.apache.kafka.clients.NetworkClient;
import org.apache.kafka.clients.RequestCompletionHandler;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.requests.AbstractRequest;
import org.apache.kafka.common.requests.ProduceResponse;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.LogContext;
import org.jspecify.annotations.Nullable;

/**
 * A producer's network client, with Kafka's own settings, that counts each produce request and
 * times its answer. The client's metrics have only averages. Its network thread calls it, unless a
 * method says otherwise.
 */
final class ProduceRequests extends NetworkClient {
  private final BrokerSockets sockets;
  private final Queue<Consumer<Batch>> uncounted = new ConcurrentLinkedQueue<>();

  /** Requests that failed, and whose records the producer has not sent again yet. */
  private int retriesOwed;

  private volatile long answeredSince = System.nanoTime();

  private volatile List<Node> wanted = List.of();

  ProduceRequests(
      ProducerConfig config, BrokerSockets sockets, Metadata metadata, ApiVersions versions) {
    super(
        sockets,
        metadata,
        config.getString(ProducerConfig.CLIENT_ID_CONFIG),
        config.getInt(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION),
        config.getLong(ProducerConfig.RECONNECT_BACKOFF_MS_CONFIG),
        config.getLong(ProducerConfig.RECONNECT_BACKOFF_MAX_MS_CONFIG),
        config.getInt(ProducerConfig.SEND_BUFFER_CONFIG),
        config.getInt(ProducerConfig.RECEIVE_BUFFER_CONFIG),
        config.getInt(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG),
        config.getLong(ProducerConfig.SOCKET_CONNECTION_SETUP_TIMEOUT_MS_CONFIG),
        config.getLong(ProducerConfig.SOCKET_CONNECTION_SETUP_TIMEOUT_MAX_MS_CONFIG),
        Time.SYSTEM,
        /* discoverBrokerVersions= */ true,
        versions,
        new LogContext(),
        MetadataRecoveryStrategy.REBOOTSTRAP,
        BootstrapConfiguration.DISABLED,
        /* metadataClusterCheckEnable= */ true);
    this.sockets = sockets;
  }

  /** Books all requests so far on a batch that is unsettled. Any thread may call it. */
  void countOn(Batch batch) {
    for (Consumer<Batch> count = uncounted.poll(); count != null; count = uncounted.poll()) {
      count.accept(batch);
    }
  }

  /**
   * When the request that was answered last was made, by {@link System#nanoTime}. Any thread may
   * call it.
   */
  long answeredSince() {
    return answeredSince;
  }

  /** Connects to these brokers before there is anything to send. Any thread may call it. */
  void connectTo(List<Node> brokers) {
    wanted = brokers;
    wakeup();
  }

  /** Those of {@link #connectTo} that are not connected yet. Any thread may call it. */
  List<Node> unconnected() {
    return wanted;
  }

  @Override
  public List<ClientResponse> poll(long timeoutMillis, long nowMillis) {
    if (wanted.isEmpty()) {
      return super.poll(timeoutMillis, nowMillis);
    }
    wanted = wanted.stream().filter(broker -> !ready(broker, nowMillis)).toList();
    return super.poll(Math.min(timeoutMillis, 10), nowMillis);
  }

  @Override
  public ClientRequest newClientRequest(
      String node,
      AbstractRequest.Builder<?> request,
      long nowMillis,
      boolean expectsAnswer,
      int timeoutMillis,
      @Nullable RequestCompletionHandler handler) {
    RequestCompletionHandler timed = handler;
    if (request.apiKey() == ApiKeys.PRODUCE && handler != null) {
      long since = System.nanoTime();
      timed =
          answer -> {
            answeredSince = since;
            answered(answer, System.nanoTime() - since);
            handler.onComplete(answer);
          };
    }
    return super.newClientRequest(node, request, nowMillis, expectsAnswer, timeoutMillis, timed);
  }

  @Override
  public void send(ClientRequest request, long nowMillis) {
    super.send(request, nowMillis);
    if (request.apiKey() == ApiKeys.PRODUCE) {
      long bytes = sockets.lastSendBytes();
      boolean retry = retriesOwed > 0;
      retriesOwed -= retry ? 1 : 0;
      uncounted.add(batch -> batch.requested(bytes, retry));
    }
  }

  private void answered(ClientResponse answer, long afterNanos) {
    if (answer.responseBody() instanceof ProduceResponse produced) {
      uncounted.add(batch -> batch.acknowledged(afterNanos));
      if (produced.errorCounts().keySet().stream()
          .anyMatch(error -> error.exception() instanceof RetriableException)) {
        retriesOwed++;
      }
    } else if (answer.wasDisconnected()) {
      retriesOwed++;
    }
  }
}
