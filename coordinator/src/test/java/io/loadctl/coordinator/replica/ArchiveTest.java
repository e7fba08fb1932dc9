package io.loadctl.coordinator.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Channel;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.rpc.PeersService;
import io.loadctl.proto.v1.Check;
import io.loadctl.proto.v1.RunReport;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveTest {
  private static final RunReport RUN =
      RunReport.newBuilder().setId("audit").setStartedAt(Instant.now().toString()).build();

  @TempDir Path home;

  private Replica member(String name, List<Channel> peers) {
    Membership onlyPeers =
        (Membership)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Membership.class},
                (proxy, method, arguments) -> peers);
    return new Replica(home.resolve(name), onlyPeers);
  }

  private static Check check(int second) {
    return Check.newBuilder().setCheckedAt(Instant.ofEpochSecond(second).toString()).build();
  }

  private static List<Check> checksAt(Replica member) {
    return member.archive().own("audit").orElseThrow().getChecksList();
  }

  @Test
  void membersThatWereApartEndUpWithAllChecks() throws IOException {
    List<Channel> peers = new ArrayList<>();
    try (Replica one = member("one", peers);
        Replica other = member("other", List.of())) {
      one.keep(RUN);
      other.keep(RUN);
      one.archive().addCheck("audit", check(2));
      other.archive().addCheck("audit", check(1));

      Server server =
          NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
              .addService(new PeersService(other, null))
              .build()
              .start();
      ManagedChannel channel =
          Grpc.newChannelBuilder(
                  "127.0.0.1:" + server.getPort(), InsecureChannelCredentials.create())
              .build();
      try {
        peers.add(channel);
        one.archive().catchUp();
        assertThat(checksAt(one)).containsExactly(check(1), check(2));

        one.archive().addCheck("audit", check(3));
        assertThat(checksAt(other)).containsExactly(check(1), check(2), check(3));
      } finally {
        channel.shutdownNow();
        server.shutdownNow();
      }
    }
  }

  @Test
  void aRepeatedCheckIsKeptOnceAndOnlyTheNewestHundred() {
    try (Replica member = member("one", List.of())) {
      member.keep(RUN);
      for (int second = 0; second <= 100; second++) {
        member.archive().addCheck("audit", check(second));
      }
      member.archive().addCheck("audit", check(100));

      assertThat(checksAt(member))
          .hasSize(100)
          .startsWith(check(1))
          .endsWith(check(99), check(100));
    }
  }
}
