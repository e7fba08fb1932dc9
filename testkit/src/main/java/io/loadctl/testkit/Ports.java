package io.loadctl.testkit;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicInteger;

/** Loopback ports for servers that cannot pick their own. */
public final class Ports {
  // Below the kernel's ephemeral range, so that no outgoing connection takes a port in between.
  private static final int FIRST = 10_000;
  private static final int COUNT = 22_000;
  private static final AtomicInteger NEXT =
      new AtomicInteger((int) (ProcessHandle.current().pid() * 997 % COUNT));

  private Ports() {}

  /** A port that is free for both TCP and UDP. */
  public static int free() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int tries = 0; tries < COUNT; tries++) {
      int port = FIRST + NEXT.getAndIncrement() % COUNT;
      try (ServerSocket tcp = new ServerSocket(port, 1, loopback);
          DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), loopback)) {
        return udp.getLocalPort();
      } catch (IOException taken) {
        // Try the next one.
      }
    }
    throw new IllegalStateException("no free port on loopback");
  }
}
