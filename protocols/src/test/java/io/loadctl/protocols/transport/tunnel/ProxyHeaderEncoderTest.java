package io.loadctl.protocols.transport.tunnel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.LoopbackServer;
import io.loadctl.protocols.transport.Sockets;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.Transports;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.Socket;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ProxyHeaderEncoderTest {
  private final EventLoop loop = Sockets.newLoop("proxy");
  private final CompletableFuture<byte[]> bytes = new CompletableFuture<>();
  private volatile int from;
  private volatile int to;

  @AfterEach
  void stopLoop() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @Test
  void versionOneIsALineBeforeTheFirstMessage() throws Exception {
    assertThat(new String(send("v1"), UTF_8))
        .isEqualTo("PROXY TCP4 127.0.0.1 127.0.0.1 %d %d\r\nm\n".formatted(from, to));
  }

  @Test
  void versionTwoIsTheSignatureAndTheAddressesInBinary() throws Exception {
    assertThat(HexFormat.of().formatHex(send("v2")))
        .isEqualTo(
            "0d0a0d0a000d0a515549540a2111000c7f0000017f000001%04x%04x6d0a".formatted(from, to));
  }

  private byte[] send(String version) throws Exception {
    try (LoopbackServer server = new LoopbackServer(this::serve)) {
      StreamSpec stream =
          StreamSpec.newBuilder().setWire(WireSpec.newBuilder().setProxyProtocol(version)).build();
      Target target = Target.parse("tcp://127.0.0.1:" + server.port());
      TransportContext context =
          new TransportContext(
              target, stream, 0, FileSource.NONE, AllowList.NETWORK, Runnable::run);
      Driver.send(Transports.open(context), loop, List.of("m\n")).awaitClosed();
      return bytes.get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }
  }

  private void serve(Socket socket) throws IOException {
    from = socket.getPort();
    to = socket.getLocalPort();
    bytes.complete(socket.getInputStream().readAllBytes());
  }
}
