package io.loadctl.cli.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.VersionCheck;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.runtime.wire.Dialer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CoordinatorClientTest {
  private final List<String> askedFor = new CopyOnWriteArrayList<>();
  private Server server;
  private CoordinatorClient client;

  @BeforeEach
  void connect() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .addService(new ChangingLeaders())
            .build()
            .start();
    client = new CoordinatorClient(Dialer.to("127.0.0.1:" + server.getPort()), null);
  }

  @AfterEach
  void stop() {
    client.close();
    server.shutdownNow();
  }

  @Test
  void aRunIsFollowedByItsNameUntilALeaderAnswersAndByItsIdFromThenOn() {
    client.requireAnswer();

    RunReport report = client.follow("nightly", false, snapshot -> {});

    assertThat(report.getState()).isEqualTo("completed");
    assertThat(askedFor).containsExactly("nightly", "nightly", "r1");
  }

  @Test
  void anAddressWithNoCoordinatorIsAnError() throws InterruptedException {
    server.shutdownNow().awaitTermination();

    assertThatThrownBy(client::requireAnswer).hasMessageContaining("connection refused");
  }

  /** Has no leader at first, then one that is lost in mid-run, then one that sees the run end. */
  private final class ChangingLeaders extends ControlGrpc.ControlImplBase {
    @Override
    public void checkVersion(VersionCheck request, StreamObserver<VersionCheck> answer) {
      answer.onNext(request);
      answer.onCompleted();
    }

    @Override
    public void watch(WatchRequest request, StreamObserver<RunReport> answer) {
      askedFor.add(request.getRun());
      int calls = askedFor.size();
      if (calls > 1) {
        String state = calls == 2 ? "running" : "completed";
        answer.onNext(RunReport.newBuilder().setId("r1").setState(state).build());
      }
      answer.onError(Status.UNAVAILABLE.asException());
    }
  }
}
