package io.loadctl.coordinator.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.runtime.wire.Dialer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Calls that reach a member which does not lead, or leads no longer. */
class RelayTest {
  private static final RunRef LATEST = RunRef.newBuilder().setRun("latest").build();

  private final List<Runnable> closers = new ArrayList<>();
  private final LeaderOnly leaderOnly = new LeaderOnly();

  @AfterEach
  void close() {
    closers.forEach(Runnable::run);
  }

  @Test
  void aMemberServesWhileItLeadsAndOtherwiseRelays() throws IOException {
    AtomicBoolean leads = new AtomicBoolean(true);
    Channel other = serve(named("other").bindService());
    Channel member = serve(leaderOnly.wrap(named("own"), leads::get, () -> Optional.of(other)));

    assertThat(ControlGrpc.newBlockingStub(member).getReport(LATEST).getName()).isEqualTo("own");
    leads.set(false);
    assertThat(ControlGrpc.newBlockingStub(member).getReport(LATEST).getName()).isEqualTo("other");
  }

  @Test
  void withoutALeaderACallIsUnavailable() throws IOException {
    Channel member = serve(leaderOnly.wrap(named("own"), () -> false, Optional::empty));

    assertThatThrownBy(() -> ControlGrpc.newBlockingStub(member).getReport(LATEST))
        .hasMessageStartingWith("UNAVAILABLE: this coordinator has no leader");
  }

  @Test
  void theEndOfATermEndsItsOpenCalls() throws IOException {
    Channel member = serve(leaderOnly.wrap(named("own"), () -> true, Optional::empty));
    Iterator<RunReport> snapshots =
        ControlGrpc.newBlockingStub(member).watch(WatchRequest.getDefaultInstance());
    snapshots.next();

    leaderOnly.cutAll();

    assertThatThrownBy(snapshots::hasNext).hasMessageStartingWith("UNAVAILABLE");
  }

  /** It never ends a watch. */
  private static BindableService named(String name) {
    RunReport report = RunReport.newBuilder().setName(name).build();
    return new ControlGrpc.ControlImplBase() {
      @Override
      public void getReport(RunRef request, StreamObserver<RunReport> answer) {
        answer.onNext(report);
        answer.onCompleted();
      }

      @Override
      public void watch(WatchRequest request, StreamObserver<RunReport> answer) {
        answer.onNext(report);
      }
    };
  }

  private Channel serve(ServerServiceDefinition service) throws IOException {
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .addService(service)
            .build()
            .start();
    Dialer dialer = Dialer.to("127.0.0.1:" + server.getPort());
    ManagedChannel channel = dialer.open(dialer.addresses().get(0));
    closers.addAll(List.of(channel::shutdownNow, server::shutdownNow));
    return channel;
  }
}
