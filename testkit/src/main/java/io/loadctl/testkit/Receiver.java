package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;

/** Counts lines over TCP, or datagrams over UDP, with the JDK alone. It can stall and die. */
public final class Receiver implements AutoCloseable {
  private final Selector selector;
  private final String scheme;
  private final InetSocketAddress address;
  private final Thread thread = new Thread(this::serve, "receiver");
  private final ByteBuffer input = ByteBuffer.allocate(1 << 16);
  private final List<String> messages = new ArrayList<>();
  private final List<Long> perSecond = new ArrayList<>();
  private final List<Peer> peers = new ArrayList<>();
  private volatile boolean keeping;
  private volatile boolean stalled;
  private volatile boolean closed;
  private long count;
  private long bytes;
  private long firstNanos;
  private long lastNanos;
  private int open;

  private static final class Peer {
    final ByteArrayOutputStream line = new ByteArrayOutputStream();
    final String host;
    long lines;

    Peer(String host) {
      this.host = host;
    }
  }

  private Receiver(String scheme, InetSocketAddress wanted) {
    this.scheme = scheme;
    try {
      selector = Selector.open();
      if (scheme.equals("tcp")) {
        ServerSocketChannel server = ServerSocketChannel.open();
        server.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(wanted, 4096);
        server.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
        address = (InetSocketAddress) server.getLocalAddress();
      } else {
        DatagramChannel socket = DatagramChannel.open();
        socket.setOption(StandardSocketOptions.SO_RCVBUF, 32 << 20).bind(wanted);
        socket.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        address = (InetSocketAddress) socket.getLocalAddress();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    thread.setDaemon(true);
    thread.start();
  }

  public static Receiver tcp() {
    return tcp("127.0.0.1", 0);
  }

  /** With a port, it can take the place of one that was closed. */
  public static Receiver tcp(String host, int port) {
    return new Receiver("tcp", new InetSocketAddress(host, port));
  }

  public static Receiver udp() {
    return udp("127.0.0.1", 0);
  }

  public static Receiver udp(String host, int port) {
    return new Receiver("udp", new InetSocketAddress(host, port));
  }

  /** Keeps the messages too, for {@link #messages()}. */
  public Receiver keeping() {
    keeping = true;
    return this;
  }

  public int port() {
    return address.getPort();
  }

  /** As {@code --target} takes it. */
  public String url() {
    String host = address.getAddress().getHostAddress();
    return scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port();
  }

  public synchronized long count() {
    return count;
  }

  public synchronized long bytes() {
    return bytes;
  }

  /** In the order of their arrival, without the line feed that ended them over TCP. */
  public synchronized List<String> messages() {
    return List.copyOf(messages);
  }

  /** The messages in each second, counted from the first one's arrival. */
  public synchronized List<Long> perSecond() {
    return List.copyOf(perSecond);
  }

  /** When the latest message came, as {@link System#nanoTime()}. */
  public synchronized long lastNanos() {
    return lastNanos;
  }

  /** The lines on each connection that there has been. */
  public synchronized List<Long> perConnection() {
    return peers.stream().map(peer -> peer.lines).toList();
  }

  /** The address that each connection came from. */
  public synchronized List<String> sources() {
    return peers.stream().map(peer -> peer.host).toList();
  }

  public synchronized int openConnections() {
    return open;
  }

  /** Waits until at least this many have come. */
  public void awaitCount(long least) {
    await()
        .atMost(Child.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .until(this::count, now -> now >= least);
  }

  /** Stops reading, as a hung server does. */
  public void stall() {
    stalled = true;
  }

  public void resume() {
    stalled = false;
    LockSupport.unpark(thread);
  }

  /** Dies: the port and every connection are closed. The counts stay. */
  @Override
  public void close() {
    closed = true;
    selector.wakeup();
    resume();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void serve() {
    try (selector) {
      while (!closed) {
        selector.select(this::ready);
      }
      for (SelectionKey key : selector.keys()) {
        key.channel().close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void ready(SelectionKey key) {
    while (stalled && !closed) {
      LockSupport.park();
    }
    try {
      if (closed) {
        return;
      } else if (key.channel() instanceof ServerSocketChannel server) {
        for (SocketChannel client = server.accept(); client != null; client = server.accept()) {
          accept(client);
        }
      } else if (key.channel() instanceof DatagramChannel socket) {
        for (int i = 0; i < 256 && socket.receive(input.clear()) != null; i++) {
          datagram();
        }
      } else {
        read((SocketChannel) key.channel(), (Peer) Objects.requireNonNull(key.attachment()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private synchronized void accept(SocketChannel client) throws IOException {
    Peer peer = new Peer(client.socket().getInetAddress().getHostAddress());
    client.configureBlocking(false).register(selector, SelectionKey.OP_READ, peer);
    peers.add(peer);
    open++;
  }

  private synchronized void datagram() {
    if (keeping) {
      messages.add(new String(input.array(), 0, input.position(), UTF_8));
    }
    arrived(1, input.position());
  }

  private synchronized void read(SocketChannel client, Peer peer) throws IOException {
    int length;
    try {
      length = client.read(input.clear());
    } catch (IOException reset) {
      length = -1;
    }
    if (length < 0) {
      client.close();
      open--;
      return;
    }
    byte[] data = input.array();
    boolean keep = keeping;
    int lines = 0;
    int start = 0;
    for (int i = 0; i < length; i++) {
      if (data[i] == '\n') {
        lines++;
        if (keep) {
          peer.line.write(data, start, i - start);
          messages.add(peer.line.toString(UTF_8));
          peer.line.reset();
        }
        start = i + 1;
      }
    }
    if (keep) {
      peer.line.write(data, start, length - start);
    }
    peer.lines += lines;
    arrived(lines, length);
  }

  private void arrived(int more, int length) {
    bytes += length;
    if (more > 0) {
      lastNanos = System.nanoTime();
      firstNanos = count == 0 ? lastNanos : firstNanos;
      count += more;
      int second = (int) ((lastNanos - firstNanos) / 1_000_000_000);
      while (perSecond.size() <= second) {
        perSecond.add(0L);
      }
      perSecond.set(second, perSecond.get(second) + more);
    }
  }
}
