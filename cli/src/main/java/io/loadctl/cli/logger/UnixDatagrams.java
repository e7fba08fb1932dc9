package io.loadctl.cli.logger;

import io.loadctl.cli.folders.DataDirectory;
import io.loadctl.runtime.process.NativeLibraries;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.locks.LockSupport;

/** A Unix datagram socket, which Java 17 lacks: Netty's native one, without its event loop. */
final class UnixDatagrams implements WritableByteChannel {
  private static final long FULL_QUEUE_PAUSE_NANOS = 200_000;

  private final Socket socket;
  private ByteBuffer direct = ByteBuffer.allocateDirect(2048);

  private UnixDatagrams(Socket socket) {
    this.socket = socket;
  }

  static BlockingSocket connect(String path) throws IOException {
    if (!new File(path).exists()) {
      throw new NoSuchFileException(path);
    }
    NativeLibraries.chooseFolder(DataDirectory.or(null));
    if (!Epoll.isAvailable()) {
      throw new LoggerException(
          "cannot load the native library for Unix datagram sockets ("
              + Epoll.unavailabilityCause()
              + "); use -T for a stream socket, or -n HOST");
    }
    Socket socket = Socket.newSocketDomainDgram();
    try {
      socket.connect(new DomainSocketAddress(path));
      return new BlockingSocket(new UnixDatagrams(socket), false);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  @Override
  public int write(ByteBuffer message) throws IOException {
    int length = message.remaining();
    if (length > direct.capacity()) {
      direct = ByteBuffer.allocateDirect(2 * length);
      socket.setSendBufferSize(Math.max(socket.getSendBufferSize(), 2 * length));
    }
    direct.clear().put(message);
    // The socket does not block, and takes nothing while the daemon's queue is full.
    while (socket.write(direct, 0, length) == 0) {
      LockSupport.parkNanos(FULL_QUEUE_PAUSE_NANOS);
    }
    return length;
  }

  @Override
  public boolean isOpen() {
    return socket.isOpen();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
