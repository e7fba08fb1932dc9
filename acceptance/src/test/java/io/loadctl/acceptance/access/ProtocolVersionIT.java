package io.loadctl.acceptance.access;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.MetadataUtils;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.ObserversGrpc;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.runtime.wire.Wire;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Processes that speak different versions of the protocol. */
class ProtocolVersionIT {
  @TempDir Path home;

  @Test
  void aCallerWithoutTheVersionReachesOnlyHealthAndReflection() throws IOException {
    try (Fleet fleet =
        Fleet.onLoopback(home).tokens("operator", "agent").coordinators(1, "").ready()) {
      for (String token : List.of("operator", "agent")) {
        Metadata headers = new Metadata();
        headers.put(Wire.AUTHORIZATION, "Bearer " + token);
        ManagedChannel channel =
            NettyChannelBuilder.forTarget(fleet.addresses())
                .usePlaintext()
                .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
                .build();
        try {
          assertThat(Calls.served(channel))
              .filteredOn(method -> method.startsWith("loadctl."))
              .map(method -> Calls.outcome(channel, method))
              .containsOnly(Status.Code.FAILED_PRECONDITION, Status.Code.PERMISSION_DENIED);
          assertThat(Calls.outcome(channel, "loadctl.v1.Control/OfAnotherVersion"))
              .isEqualTo(Status.Code.FAILED_PRECONDITION);
          assertThat(Calls.outcome(channel, "grpc.health.v1.Health/Check"))
              .isNotEqualTo(Status.Code.FAILED_PRECONDITION);
        } finally {
          channel.shutdownNow();
        }
      }
    }
  }

  @Test
  void aClientStartsNoRunAtACoordinatorThatChecksNothingAndARefusedSinkKeepsTrying()
      throws IOException {
    AtomicInteger starts = new AtomicInteger();
    AtomicInteger joins = new AtomicInteger();
    Server old =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .addService(
                new ControlGrpc.ControlImplBase() {
                  @Override
                  public void start(StartRequest request, StreamObserver<StartResponse> answer) {
                    starts.incrementAndGet();
                    super.start(request, answer);
                  }
                })
            .addService(
                new ObserversGrpc.ObserversImplBase() {
                  @Override
                  public StreamObserver<ObserverMessage> observe(
                      StreamObserver<ObserverOrders> answer) {
                    joins.incrementAndGet();
                    answer.onError(Wire.otherVersion("2", 1).asException());
                    return new StreamObserver<>() {
                      @Override
                      public void onNext(ObserverMessage message) {}

                      @Override
                      public void onError(Throwable cause) {}

                      @Override
                      public void onCompleted() {}
                    };
                  }
                })
            .build()
            .start();
    String there = " --coordinator 127.0.0.1:" + old.getPort();
    try (Fleet commands = Fleet.onLoopback(home);
        Child sink = commands.start("sink --listen tcp://127.0.0.1:" + Ports.free() + there)) {
      Child.Result start =
          commands.run("start --agents 1 --count 1 --target tcp://127.0.0.1:9" + there);

      assertThat(start.err()).contains("and the coordinator protocol 1; upgrade");
      assertThat(starts).hasValue(0);
      commands.until(() -> joins.get() > 2);
      assertThat(sink.err()).contains("and the coordinator protocol 1; upgrade");
    } finally {
      old.shutdownNow();
    }
  }
}
