package io.loadctl.coordinator.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.loadctl.coordinator.access.Access;
import io.loadctl.runtime.wire.HostPort;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MemberHandshakeTest {
  private static final ClusterKeys OURS =
      new ClusterKeys(new Access("operator", "agent", null, false));

  /** What the owner of an agent's host could work out. */
  private static final ClusterKeys OTHERS =
      new ClusterKeys(new Access("guess", "agent", null, false));

  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stop() {
    threads.shutdownNow();
  }

  @Test
  void membersWithTheSameTokensAcceptEachOther() throws Exception {
    try (ServerSocket server = listen();
        Socket client = connect(server)) {
      Future<Boolean> accepted = accept(server, OURS);
      new MemberHandshake(OURS).onConnect(client);

      assertThat(accepted.get()).isTrue();
    }
  }

  @Test
  void bothSidesRefuseOtherTokens() throws Exception {
    try (ServerSocket server = listen();
        Socket client = connect(server)) {
      Future<Boolean> accepted = accept(server, OURS);

      assertThatThrownBy(() -> new MemberHandshake(OTHERS).onConnect(client))
          .hasMessageContaining("the same two tokens");
      assertThat(accepted.get()).isFalse();
    }
  }

  @Test
  void aProofForOneAddressIsRefusedAtAnother() throws Exception {
    try (ServerSocket member = listen();
        ServerSocket between = listen();
        Socket client = connect(between);
        Socket in = between.accept();
        Socket out = connect(member)) {
      Future<Boolean> accepted = accept(member, OURS);
      threads.submit(() -> in.getInputStream().transferTo(out.getOutputStream()));
      threads.submit(() -> out.getInputStream().transferTo(in.getOutputStream()));

      assertThatThrownBy(() -> new MemberHandshake(OURS).onConnect(client))
          .hasMessageContaining("the same two tokens");
      assertThat(accepted.get()).isFalse();
    }
  }

  @Test
  void aRecordOpensOnlyWithTheKeysAndInThePlaceOfItsSealing() {
    ByteString record = ByteString.copyFromUtf8("tcp://logs:514");
    byte[] sealed = OURS.seal("schedules/a", record);

    assertThat(new String(sealed, ISO_8859_1)).doesNotContain("logs");
    assertThat(OURS.open("schedules/a", sealed)).contains(record);
    assertThat(OURS.open("schedules/b", sealed)).isEmpty();
    assertThat(OTHERS.open("schedules/a", sealed)).isEmpty();
    sealed[20] ^= 1;
    assertThat(OURS.open("schedules/a", sealed)).isEmpty();
  }

  @Test
  void aMemberCountsOnlyWithAProvenRelayAddress() {
    ClusterSettings settings =
        new ClusterSettings(
            new InetSocketAddress("127.0.0.1", 1),
            0,
            List.of(),
            3,
            Duration.ofSeconds(10),
            Access.local());
    String announced = RelayAddress.announce(settings, 5702, OURS);

    assertThat(RelayAddress.read(announced, OURS))
        .contains(new RelayAddress(new HostPort("127.0.0.1", 5702), ""));
    assertThat(RelayAddress.read(announced.replace("5702", "5703"), OURS)).isEmpty();
    assertThat(RelayAddress.read(RelayAddress.announce(settings, 5702, OTHERS), OURS)).isEmpty();
  }

  private Future<Boolean> accept(ServerSocket server, ClusterKeys keys) {
    return threads.submit(
        () -> {
          try (Socket socket = server.accept()) {
            new MemberHandshake(keys).onAccept(socket);
            return true;
          } catch (IOException refused) {
            return false;
          }
        });
  }

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  private static Socket connect(ServerSocket server) throws IOException {
    return new Socket(server.getInetAddress(), server.getLocalPort());
  }
}
