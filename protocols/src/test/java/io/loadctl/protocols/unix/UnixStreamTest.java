package io.loadctl.protocols.unix;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.TransportContract;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnixStreamTest extends TransportContract {
  private final List<String> lines = new CopyOnWriteArrayList<>();
  @TempDir private Path directory;
  private ServerSocketChannel server;

  @BeforeEach
  void listen() throws IOException {
    server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    server.bind(UnixDomainSocketAddress.of(directory.resolve("s")));
    new Thread(this::serve).start();
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  private void serve() {
    try (SocketChannel client = server.accept()) {
      lines.addAll(
          new String(Channels.newInputStream(client).readAllBytes(), UTF_8).lines().toList());
    } catch (IOException closed) {
      // This test made no connection.
    }
  }

  @Override
  protected String url() {
    return "unix://" + directory.resolve("s");
  }

  @Override
  protected String deadUrl() {
    return url() + "-missing";
  }

  @Override
  protected List<String> received() {
    return lines;
  }

  @Test
  void aMissingSocketIsCalledThat() throws Exception {
    Driver driver = Driver.send(open(deadUrl(), AllowList.EVERYTHING), loop, List.of("a\n"));

    assertThat(driver.awaitClosed().problems()).containsExactly("there is no such socket");
  }

  @Test
  void aPathThatTheKernelWouldCutShortIsRefused() {
    assertThatThrownBy(() -> open(url() + "s".repeat(108), AllowList.EVERYTHING))
        .hasMessageContaining("at most 107 bytes");
  }
}
