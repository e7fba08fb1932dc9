package io.loadctl.cli.logger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.testkit.Ports;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Assumptions;

/** One socket of each kind that logger can write to. TCP and UDP share a port. */
public final class Sockets implements AutoCloseable {
  /** An exit code, and each datagram or whole stream after the kind of its socket. */
  record Outcome(int exit, List<String> received) {
    /** Without what two runs cannot share: the time, and what the kernel says of its clock. */
    Outcome timeless() {
      return map("[A-Z][a-z]{2} [ 1-3]\\d \\d\\d:\\d\\d:\\d\\d", "TIME")
          .map("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{6}", "TIME")
          .map("isSynced=\"1\" syncAccuracy=\"\\d+\"", "isSynced=\"0\"");
    }

    Outcome map(String regex, String replacement) {
      return new Outcome(
          exit, received.stream().map(text -> text.replaceAll(regex, replacement)).toList());
    }
  }

  final Path datagramPath;
  final Path streamPath;
  final int port = Ports.free();
  private final Socket unixDatagrams;
  private final ServerSocketChannel unixStreams;
  private final DatagramChannel udp;
  private final ServerSocketChannel tcp;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 18);

  Sockets(Path directory) throws IOException {
    Assumptions.assumeTrue(Epoll.isAvailable(), "Unix datagram sockets need Linux");
    datagramPath = directory.resolve("socket");
    streamPath = directory.resolve("stream");
    unixDatagrams = Socket.newSocketDomainDgram();
    unixDatagrams.bind(new DomainSocketAddress(datagramPath.toFile()));
    unixStreams = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    unixStreams.bind(UnixDomainSocketAddress.of(streamPath)).configureBlocking(false);
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    udp = DatagramChannel.open().bind(address);
    udp.configureBlocking(false);
    tcp = ServerSocketChannel.open().bind(address);
    tcp.configureBlocking(false);
  }

  /** Runs a sender to its end and collects what it sent. */
  Outcome during(IntSupplier sender) throws IOException {
    CompletableFuture<Integer> exit =
        CompletableFuture.supplyAsync(sender::getAsInt, task -> new Thread(task).start());
    List<String> received = new ArrayList<>();
    boolean ended;
    do {
      LockSupport.parkNanos(1_000_000);
      ended = exit.isDone();
      for (int n; (n = unixDatagrams.read(buffer.clear(), 0, buffer.capacity())) > 0; ) {
        received.add("unixgram " + ISO_8859_1.decode(buffer.limit(n)));
      }
      while (udp.receive(buffer.clear()) != null) {
        received.add("udp " + ISO_8859_1.decode(buffer.flip()));
      }
      accept("unix", unixStreams, received);
      accept("tcp", tcp, received);
    } while (!ended);
    return new Outcome(exit.join(), received);
  }

  private static void accept(String kind, ServerSocketChannel server, List<String> received)
      throws IOException {
    for (SocketChannel next; (next = server.accept()) != null; ) {
      try (SocketChannel connection = next) {
        byte[] bytes = Channels.newInputStream(connection).readAllBytes();
        received.add(kind + " " + new String(bytes, ISO_8859_1));
      }
    }
  }

  @Override
  public void close() throws IOException {
    unixDatagrams.close();
    unixStreams.close();
    udp.close();
    tcp.close();
  }
}
