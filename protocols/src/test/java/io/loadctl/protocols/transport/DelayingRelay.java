package io.loadctl.protocols.transport;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Stands before a loopback port, and passes each answer on after a fixed delay. */
final class DelayingRelay implements AutoCloseable {
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Duration delay;
  private final LoopbackServer server;

  DelayingRelay(int ownPort, int port, Duration delay) throws IOException {
    this.delay = delay;
    server = new LoopbackServer(new ServerSocket(), ownPort, client -> relay(client, port));
  }

  int port() {
    return server.port();
  }

  @Override
  public void close() throws IOException {
    timer.shutdownNow();
    server.close();
  }

  private void relay(Socket client, int port) throws IOException {
    try (Socket target = new Socket(InetAddress.getLoopbackAddress(), port)) {
      client.setTcpNoDelay(true);
      target.setTcpNoDelay(true);
      LoopbackServer.background(() -> answer(target, client));
      client.getInputStream().transferTo(target.getOutputStream());
    }
  }

  private void answer(Socket target, Socket client) {
    byte[] piece = new byte[8192];
    try {
      InputStream in = target.getInputStream();
      for (int read = in.read(piece); read >= 0; read = in.read(piece)) {
        byte[] bytes = Arrays.copyOf(piece, read);
        timer.schedule(
            () -> {
              client.getOutputStream().write(bytes);
              return null;
            },
            delay.toNanos(),
            TimeUnit.NANOSECONDS);
      }
    } catch (IOException ended) {
      // The test judges by what the client saw.
    }
  }
}
