package io.loadctl.acceptance.capacity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A TCP relay that passes on a known number of lines a second, and uses none of the product's code.
 */
final class Throttle implements AutoCloseable {
  /**
   * What it may make up for after a pause of its own, so that a busy machine does not lower its
   * rate.
   */
  private static final long ALLOWANCE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  enum Excess {
    PUSHED_BACK,
    DROPPED
  }

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final long gapNanos;
  private final Excess excess;
  private final int forwardPort;

  /** With a {@code forwardPort} of 0 it passes the lines to nobody. */
  Throttle(int perSecond, Excess excess, int forwardPort) throws IOException {
    this.gapNanos = TimeUnit.SECONDS.toNanos(1) / perSecond;
    this.excess = excess;
    this.forwardPort = forwardPort;
    Thread thread = new Thread(this::serve, "throttle");
    thread.setDaemon(true);
    thread.start();
  }

  String url() {
    return "tcp://127.0.0.1:" + server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }

  private void serve() {
    while (!server.isClosed()) {
      try (Socket sender = server.accept();
          OutputStream out = forwardPort == 0 ? OutputStream.nullOutputStream() : forward()) {
        relay(new BufferedReader(new InputStreamReader(sender.getInputStream(), UTF_8)), out);
      } catch (IOException stepOrTestEnded) {
        // The next step connects again.
      }
    }
  }

  private OutputStream forward() throws IOException {
    Socket sink = new Socket(InetAddress.getLoopbackAddress(), forwardPort);
    sink.setTcpNoDelay(true);
    return sink.getOutputStream();
  }

  private void relay(BufferedReader in, OutputStream out) throws IOException {
    long freeAt = System.nanoTime();
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      long now = System.nanoTime();
      freeAt = Math.max(freeAt, now - ALLOWANCE_NANOS);
      if (freeAt > now && excess == Excess.DROPPED) {
        continue;
      }
      LockSupport.parkNanos(freeAt - now);
      freeAt += gapNanos;
      out.write((line + "\n").getBytes(UTF_8));
    }
  }
}
