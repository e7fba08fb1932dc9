package io.loadctl.acceptance.fleet;

import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.CoordinatorMessage;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.HostPort;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Stands between agents and their coordinator. It counts the heartbeats' bytes, and edits them. */
final class HeartbeatRelay extends FleetGrpc.FleetImplBase implements AutoCloseable {
  private static final int MAX_MESSAGE_BYTES = 64 << 20;

  private final AtomicLong bytes = new AtomicLong();
  private final Consumer<Heartbeat.Builder> edit;
  private final ManagedChannel coordinator;
  private final Server server;

  HeartbeatRelay(String coordinatorAddress, String token, Consumer<Heartbeat.Builder> edit)
      throws IOException {
    this.edit = edit;
    coordinator =
        Dialer.to(coordinatorAddress).withToken(token).open(HostPort.parse(coordinatorAddress));
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .maxInboundMessageSize(MAX_MESSAGE_BYTES)
            .addService(this)
            .build()
            .start();
  }

  /** As an agent's {@code --coordinator} takes it. */
  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  long heartbeatBytes() {
    return bytes.get();
  }

  @Override
  public StreamObserver<AgentMessage> join(StreamObserver<CoordinatorMessage> toAgent) {
    StreamObserver<AgentMessage> toCoordinator = FleetGrpc.newStub(coordinator).join(toAgent);
    return new StreamObserver<>() {
      @Override
      public void onNext(AgentMessage message) {
        AgentMessage.Builder edited = message.toBuilder();
        if (message.hasHeartbeat()) {
          bytes.addAndGet(message.getSerializedSize());
          edit.accept(edited.getHeartbeatBuilder());
        }
        toCoordinator.onNext(edited.build());
      }

      @Override
      public void onError(Throwable error) {
        toCoordinator.onError(error);
      }

      @Override
      public void onCompleted() {
        toCoordinator.onCompleted();
      }
    };
  }

  @Override
  public void close() {
    server.shutdownNow();
    coordinator.shutdownNow();
  }
}
