package io.loadctl.protocols.unix;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.DatagramConnection;
import io.loadctl.protocols.transport.Dial;
import io.loadctl.protocols.transport.Errno;
import io.loadctl.protocols.transport.Sockets;
import io.loadctl.protocols.transport.StreamConnection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.netty.channel.EventLoop;
import io.netty.channel.epoll.EpollDomainDatagramChannel;
import io.netty.channel.epoll.EpollDomainSocketChannel;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A Unix stream or datagram socket. journald's native socket is one of the latter. */
public final class UnixTransport implements Transport {
  /** Netty would cut a longer one short, and so connect to another path. */
  private static final int MAX_PATH_BYTES = 107;

  private final Path path;
  private final boolean datagrams;

  public UnixTransport(TransportContext context, boolean datagrams) throws IOException {
    this.path = context.allowed().check(Path.of(context.target().path()));
    this.datagrams = datagrams;
    if (path.toString().getBytes(UTF_8).length > MAX_PATH_BYTES) {
      throw new IOException("a socket's path may have at most " + MAX_PATH_BYTES + " bytes");
    }
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    Connection.Listener worded = new Worded(listener);
    if (Sockets.isEpoll(loop)) {
      List<DomainSocketAddress> address = List.of(new DomainSocketAddress(path.toString()));
      return datagrams
          ? new DatagramConnection(worded, null)
              .dial(new Dial(loop, EpollDomainDatagramChannel::new, address, null))
          : new StreamConnection(worded)
              .dial(new Dial(loop, EpollDomainSocketChannel::new, address, null));
    }
    List<UnixDomainSocketAddress> address = List.of(UnixDomainSocketAddress.of(path));
    return new StreamConnection(worded).dial(new Dial(loop, this::nioChannel, address, null));
  }

  private NioDomainSocketChannel nioChannel() {
    if (datagrams) {
      throw new UnsupportedOperationException(
          "a Unix datagram socket is a native socket, and " + Sockets.whyNotNative());
    }
    return new NioDomainSocketChannel();
  }

  /** Rewords the two mistakes that people make with a socket's path. */
  private final class Worded implements Connection.Listener {
    private final Connection.Listener listener;
    private boolean everOpened;

    Worded(Connection.Listener listener) {
      this.listener = listener;
    }

    @Override
    public void opened() {
      everOpened = true;
      listener.opened();
    }

    @Override
    public void writable() {
      listener.writable();
    }

    @Override
    public void fatal(String problem) {
      listener.fatal(problem);
    }

    @Override
    public void closed(@Nullable String problem) {
      if (Errno.EPROTOTYPE.words().equals(problem)) {
        listener.closed(
            datagrams
                ? "it is a stream socket; use unix://"
                : "it is a datagram socket; use unixgram://");
      } else {
        boolean missing = problem != null && !everOpened && Files.notExists(path);
        listener.closed(missing ? "there is no such socket" : problem);
      }
    }
  }
}
