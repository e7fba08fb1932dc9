package io.loadctl.cli.statsd;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.cli.exit.Failure;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.HashMap;
import java.util.Map;

/**
 * Sends metrics over UDP, many to a datagram, from one thread at a time. A server that is down
 * never fails a run.
 */
public final class Statsd implements AutoCloseable {
  // What fits in one Ethernet frame, with room for IPv6 and a tunnel.
  private static final int DATAGRAM_BYTES = 1400;

  private final DatagramSocket socket;
  private final InetSocketAddress server;
  private final StringBuilder pending = new StringBuilder();
  private final Map<String, Long> counted = new HashMap<>();
  private boolean warned;

  private Statsd(DatagramSocket socket, InetSocketAddress server) {
    this.socket = socket;
    this.server = server;
  }

  public static Statsd open(HostPort address) {
    InetSocketAddress server = address.resolve();
    if (server.isUnresolved()) {
      throw new Failure("cannot find the statsd host " + address.host());
    }
    try {
      return new Statsd(new DatagramSocket(), server);
    } catch (SocketException e) {
      throw new Failure("cannot open a socket for statsd: " + TextFiles.reason(e));
    }
  }

  /** Brings a counter to this total, by sending what it has gained since the last call. */
  public void countTo(String name, long total) {
    Long before = counted.put(name, total);
    if (before == null || before != total) {
      add(name + ":" + (total - (before == null ? 0 : before)) + "|c");
    }
  }

  /** Never below zero, since statsd takes a sign to mean a change. */
  public void gauge(String name, double value) {
    add(name + ":" + plain(value) + "|g");
  }

  public void timer(String name, double value) {
    add(name + ":" + plain(value) + "|ms");
  }

  public void flush() {
    if (pending.isEmpty()) {
      return;
    }
    byte[] bytes = pending.toString().getBytes(US_ASCII);
    pending.setLength(0);
    try {
      socket.send(new DatagramPacket(bytes, bytes.length, server));
    } catch (IOException e) {
      if (!warned) {
        System.err.println("warning: cannot send to statsd: " + TextFiles.reason(e));
      }
      warned = true;
    }
  }

  @Override
  public void close() {
    flush();
    socket.close();
  }

  private void add(String metric) {
    if (pending.length() + 1 + metric.length() > DATAGRAM_BYTES) {
      flush();
    }
    pending.append(pending.isEmpty() ? "" : "\n").append(metric);
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(Double.isFinite(value) ? Math.max(0, value) : 0)
        .setScale(6, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }
}
