package io.loadctl.protocols.transport;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;

/** Stands before a loopback port, and stops or breaks a connection at a chosen byte. */
final class TcpRelay implements AutoCloseable {
  private final CompletableFuture<Boolean> goOn = new CompletableFuture<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private final LoopbackServer server;

  /** Passes so many of a client's bytes on, and then waits for {@link #resume} or {@link #cut}. */
  TcpRelay(int ownPort, int port, int bytes) throws IOException {
    ServerSocket socket = new ServerSocket();
    socket.setReceiveBufferSize(64 << 10);
    server = new LoopbackServer(socket, ownPort, client -> relay(client, port, bytes));
  }

  int port() {
    return server.port();
  }

  boolean hasStopped() {
    return stopped.isDone();
  }

  void resume() {
    goOn.complete(true);
  }

  /** Resets the connection that has stopped, or will stop. Later connections pass whole. */
  void cut() {
    goOn.complete(false);
  }

  @Override
  public void close() throws IOException {
    cut();
    server.close();
  }

  private void relay(Socket client, int port, int bytes) throws IOException {
    try (Socket target = new Socket(InetAddress.getLoopbackAddress(), port)) {
      client.setTcpNoDelay(true);
      target.setTcpNoDelay(true);
      CompletableFuture<Void> answers =
          CompletableFuture.runAsync(() -> answer(target, client), LoopbackServer::background);
      InputStream in = client.getInputStream();
      byte[] piece = new byte[8192];
      int left = hasStopped() ? -1 : bytes;
      for (int read = 0; read >= 0 && left > 0; left -= Math.max(read, 0)) {
        read = in.read(piece, 0, Math.min(left, piece.length));
        target.getOutputStream().write(piece, 0, Math.max(read, 0));
      }
      if (left == 0 && stopped.complete(null) && !goOn.join()) {
        client.setSoLinger(true, 0);
        return;
      }
      in.transferTo(target.getOutputStream());
      target.shutdownOutput();
      answers.join();
    }
  }

  private static void answer(Socket target, Socket client) {
    try {
      target.getInputStream().transferTo(client.getOutputStream());
      client.shutdownOutput();
    } catch (IOException ended) {
      // The test judges by what the client saw.
    }
  }
}
