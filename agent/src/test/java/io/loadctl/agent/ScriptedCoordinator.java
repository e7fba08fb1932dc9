package io.loadctl.agent;

import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.CoordinatorMessage;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRequest;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.Orders;
import io.loadctl.proto.v1.Pong;
import io.loadctl.testkit.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A real gRPC server for one agent, which gives the orders that a test dictates. */
public final class ScriptedCoordinator extends FleetGrpc.FleetImplBase implements AutoCloseable {
  public final Map<String, ByteString> files = new ConcurrentHashMap<>();
  public final AtomicInteger fetches = new AtomicInteger();
  final AtomicInteger joins = new AtomicInteger();
  final AtomicInteger heartbeats = new AtomicInteger();
  volatile boolean silent;
  volatile boolean renewing = true;
  volatile Status refusal;
  volatile Duration clockAhead = Duration.ZERO;
  volatile Heartbeat latest = Heartbeat.getDefaultInstance();

  private final Orders.Builder orders =
      Orders.newBuilder().setLeaseNanos(Duration.ofMinutes(1).toNanos());
  private final Server server;
  private StreamObserver<CoordinatorMessage> agent;

  public ScriptedCoordinator() {
    try {
      server =
          NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
              .addService(this)
              .build()
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String address() {
    return "127.0.0.1:" + server.getPort();
  }

  long nowNanos() {
    return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now().plus(clockAhead));
  }

  /** Changes the orders, and sends them unasked. */
  synchronized void order(Consumer<Orders.Builder> change) {
    change.accept(orders);
    tell(CoordinatorMessage.newBuilder().setOrders(orders));
  }

  /** Changes the only assignment. */
  void assign(Consumer<Assignment.Builder> change) {
    order(
        all ->
            change.accept(
                all.getAssignmentsCount() == 0
                    ? all.addAssignmentsBuilder()
                    : all.getAssignmentsBuilder(0)));
  }

  Heartbeat awaitHeartbeat(Predicate<Heartbeat> wanted) {
    return await()
        .atMost(Child.PATIENCE)
        .pollInterval(Duration.ofMillis(5))
        .until(() -> latest, wanted);
  }

  HolderReport awaitReport(Predicate<HolderReport> wanted) {
    return awaitHeartbeat(beat -> beat.getHoldersCount() > 0 && wanted.test(beat.getHolders(0)))
        .getHolders(0);
  }

  @Override
  public synchronized StreamObserver<AgentMessage> join(StreamObserver<CoordinatorMessage> down) {
    ((ServerCallStreamObserver<CoordinatorMessage>) down).setOnCancelHandler(() -> {});
    joins.incrementAndGet();
    agent = refusal == null ? down : null;
    if (refusal != null) {
      down.onError(refusal.asException());
    }
    return new StreamObserver<>() {
      @Override
      public void onNext(AgentMessage message) {
        answer(message);
      }

      @Override
      public void onError(Throwable failure) {}

      @Override
      public void onCompleted() {}
    };
  }

  @Override
  public void fetchFile(FileRequest request, StreamObserver<FileChunk> chunks) {
    fetches.incrementAndGet();
    ByteString content = files.get(request.getFile().getSha256());
    if (content == null) {
      chunks.onError(Status.NOT_FOUND.withDescription("no such file").asException());
      return;
    }
    chunks.onNext(FileChunk.newBuilder().setData(content.substring(0, 1)).build());
    chunks.onNext(FileChunk.newBuilder().setData(content.substring(1)).build());
    chunks.onCompleted();
  }

  @Override
  public void close() {
    server.shutdownNow();
  }

  private synchronized void answer(AgentMessage message) {
    if (message.hasPing()) {
      Pong.Builder pong = Pong.newBuilder().setSentAtNanos(message.getPing().getSentAtNanos());
      tell(CoordinatorMessage.newBuilder().setPong(pong.setFleetNanos(nowNanos())));
    } else if (message.hasHeartbeat()) {
      Orders.Builder answer = orders.clone();
      if (renewing) {
        answer.setRenewsNanos(message.getHeartbeat().getSentAtNanos());
      }
      tell(CoordinatorMessage.newBuilder().setOrders(answer));
      latest = message.getHeartbeat();
      heartbeats.incrementAndGet();
    }
  }

  private void tell(CoordinatorMessage.Builder message) {
    if (agent != null && !silent) {
      agent.onNext(message.build());
    }
  }
}
