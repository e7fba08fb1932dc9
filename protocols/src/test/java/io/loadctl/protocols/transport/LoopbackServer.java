package io.loadctl.protocols.transport;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** Serves each connection on a thread of its own, with the JDK's plain sockets. */
public final class LoopbackServer implements AutoCloseable {
  private final ServerSocket server;

  /** The socket is closed when this returns. */
  public interface Session {
    void serve(Socket socket) throws IOException;
  }

  public LoopbackServer(Session session) throws IOException {
    this(new ServerSocket(), session);
  }

  public LoopbackServer(ServerSocket unbound, Session session) throws IOException {
    this(unbound, 0, session);
  }

  LoopbackServer(ServerSocket unbound, int port, Session session) throws IOException {
    server = unbound;
    server.bind(new InetSocketAddress("127.0.0.1", port));
    background(() -> acceptAll(session));
  }

  public int port() {
    return server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }

  private void acceptAll(Session session) {
    try {
      while (true) {
        Socket accepted = server.accept();
        background(() -> serve(session, accepted));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private static void serve(Session session, Socket accepted) {
    try (accepted) {
      session.serve(accepted);
    } catch (IOException ended) {
      // The test judges by what the client saw.
    }
  }

  static void background(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
  }
}
