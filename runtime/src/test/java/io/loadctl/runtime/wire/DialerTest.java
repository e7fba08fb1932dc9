package io.loadctl.runtime.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DialerTest {
  private final List<Server> servers = new ArrayList<>();

  @AfterEach
  void stop() {
    servers.forEach(Server::shutdownNow);
  }

  @ParameterizedTest
  @ValueSource(strings = {"logs:7000", "10.0.0.1:0", "[::1]:65535", "a_b.example:1"})
  void anAddressIsShownAsItWasWritten(String text) {
    assertThat(HostPort.parse(text)).hasToString(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "logs", ":7000", "::1:7000", "logs:65536", "http://logs:7000", "a:1,,b:2"})
  void whatIsNoAddressIsRefused(String text) {
    assertThatThrownBy(() -> Dialer.to(text)).hasMessageContaining("is not HOST:PORT");
  }

  @Test
  void aCallMovesOnFromDeadAndUnavailableCoordinatorsAndStays() throws Exception {
    String dead = serve(Status.OK);
    servers.get(0).shutdownNow().awaitTermination();
    String live = serve(Status.OK).replace("127.0.0.1", "localhost");

    try (FailoverChannel channel =
        Dialer.to(dead + "," + serve(Status.UNAVAILABLE) + "," + live).open()) {
      assertThat(channel.call(DialerTest::report).getVerdict()).hasSize(5 << 20);
      assertThat(channel.address()).hasToString(live);
    }
  }

  @Test
  void whenNoneAnswersTheErrorSaysWhyForEach() throws Exception {
    String minority = serve(Status.UNAVAILABLE.withDescription("it has no majority"));
    String dead = serve(Status.OK);
    servers.get(1).shutdownNow().awaitTermination();

    try (FailoverChannel channel = Dialer.to(dead + "," + minority).open()) {
      assertThatThrownBy(() -> channel.call(DialerTest::report))
          .hasMessageContainingAll(
              dead + ": connection refused", minority + ": it has no majority");
    }
  }

  @Test
  void aRefusalIsNotTakenToAnotherCoordinator() throws IOException {
    try (FailoverChannel channel =
        Dialer.to(serve(Status.NOT_FOUND) + "," + serve(Status.OK)).open()) {
      assertThatThrownBy(() -> channel.call(DialerTest::report)).hasMessage("NOT_FOUND");
    }
  }

  private static RunReport report(Channel channel) {
    return ControlGrpc.newBlockingStub(channel).getReport(RunRef.getDefaultInstance());
  }

  private String serve(Status status) throws IOException {
    BindableService control =
        new ControlGrpc.ControlImplBase() {
          @Override
          public void getReport(RunRef run, StreamObserver<RunReport> answer) {
            if (status.isOk()) {
              // Above gRPC's own limit of 4 MiB.
              answer.onNext(RunReport.newBuilder().setVerdict("x".repeat(5 << 20)).build());
              answer.onCompleted();
            } else {
              answer.onError(status.asException());
            }
          }
        };
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .addService(control)
            .build()
            .start();
    servers.add(server);
    return "127.0.0.1:" + server.getPort();
  }
}
