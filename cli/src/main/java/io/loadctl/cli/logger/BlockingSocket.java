package io.loadctl.cli.logger;

import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.WritableByteChannel;

/** A connected socket whose writes block, and whether it is a stream, which needs line ends. */
record BlockingSocket(WritableByteChannel channel, boolean stream) implements Closeable {
  static BlockingSocket stream(SocketAddress address) throws IOException {
    return new BlockingSocket(SocketChannel.open(address), true);
  }

  static BlockingSocket udp(SocketAddress address) throws IOException {
    DatagramChannel channel = DatagramChannel.open();
    try {
      return new BlockingSocket(channel.connect(address), false);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  void send(String octets) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(Octets.bytes(octets));
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
