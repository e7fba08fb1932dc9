package io.loadctl.protocols.transport;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.unix.Socket;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a range of bytes into datagrams of one size. On Linux the kernel does the cutting
 * (UDP_SEGMENT), so that up to 64 datagrams cross the network stack as one. It writes straight to a
 * native socket, and goes through the channel only on NIO, or to wait until there is room.
 */
final class DatagramWriter {
  private static final int MAX_SEGMENTS = 64;
  private static final int MAX_PAYLOAD = 65_507;

  private final Channel channel;
  private final Runnable whenDone;
  private final @Nullable Socket socket;
  private final boolean udp;

  /** The largest size that the kernel has not refused to cut to. */
  private int maxSegmentBytes;

  private int segmentBytes;
  private int written;
  private @Nullable Throwable failure;

  DatagramWriter(Channel channel, Runnable whenDone) {
    this.channel = channel;
    this.whenDone = whenDone;
    socket = channel instanceof UnixChannel unix ? new Socket(unix.fd().intValue()) : null;
    udp = channel instanceof DatagramChannel;
    maxSegmentBytes =
        udp && socket != null && SegmentOption.isSupported(socket) ? MAX_PAYLOAD / 2 : 0;
  }

  /** How many datagrams of this size go in one system call. */
  int maxSegments(int size) {
    return size == 0 || size > maxSegmentBytes ? 1 : Math.min(MAX_SEGMENTS, MAX_PAYLOAD / size);
  }

  /** Returns false where it has to wait; it then calls back once it is done. */
  boolean write(ByteBuf bytes, int start, int end, int size) {
    written = 0;
    failure = null;
    return writeFrom(bytes, start, end, size);
  }

  /** The datagrams of the last write that went out. */
  int written() {
    return written;
  }

  /** Why the datagram after those did not. */
  @Nullable String problem() {
    return failure == null ? null : Problems.of(failure);
  }

  /** A Unix socket's peer does not come back: a new one has to be connected to. */
  boolean isBroken() {
    return !udp && failure != null && Errno.of(failure).orElse(null) != Errno.EMSGSIZE;
  }

  private boolean writeFrom(ByteBuf bytes, int start, int end, int size) {
    int at = start;
    do {
      int length = Math.min(end - at, size * maxSegments(size));
      try {
        if (socket == null || !writeNative(socket, bytes, at, length, size)) {
          length = Math.min(length, size);
          if (!writeThroughChannel(bytes, at, length, end, size)) {
            return false;
          }
        }
      } catch (IOException e) {
        if (length > size && sendsFewerTogether(e, size)) {
          continue;
        }
        failure = e;
      }
      if (failure != null) {
        return true;
      }
      written += length > size ? (length + size - 1) / size : 1;
      at += length;
    } while (at < end);
    return true;
  }

  /** Lowers the size that is cut by the kernel, if that is what it refused. */
  private boolean sendsFewerTogether(IOException refusal, int size) {
    Errno errno = Errno.of(refusal).orElse(null);
    if (errno == Errno.EINVAL || errno == Errno.EMSGSIZE) {
      // The size is above the route's MTU.
      maxSegmentBytes = size - 1;
    } else if (errno == Errno.EIO || errno == Errno.ENOPROTOOPT || errno == Errno.EOPNOTSUPP) {
      // The route's device cannot do it at all.
      maxSegmentBytes = 0;
    }
    return maxSegmentBytes < size;
  }

  private boolean writeNative(Socket to, ByteBuf bytes, int at, int length, int size)
      throws IOException {
    if (length > size
        ? segmentBytes != size
        : segmentBytes != 0 && (segmentBytes < length || segmentBytes > maxSegmentBytes)) {
      int wanted = length > size ? size : 0;
      if (!SegmentOption.set(to, wanted)) {
        maxSegmentBytes = 0;
        throw new IOException("the kernel refused the option UDP_SEGMENT");
      }
      segmentBytes = wanted;
    }
    return bytes.hasMemoryAddress()
        ? to.sendAddress(bytes.memoryAddress(), at, at + length) > 0 || length == 0
        : to.send(bytes.internalNioBuffer(0, at + length), at, at + length) > 0 || length == 0;
  }

  private boolean writeThroughChannel(ByteBuf bytes, int at, int length, int end, int size) {
    ChannelFuture write = channel.writeAndFlush(bytes.retainedSlice(at, length));
    if (write.isDone()) {
      failure = write.cause();
      return true;
    }
    write.addListener(
        done -> {
          if (done.isSuccess()) {
            written++;
          } else {
            failure = done.cause();
          }
          if (failure != null || at + length == end || writeFrom(bytes, at + length, end, size)) {
            whenDone.run();
          }
        });
    return false;
  }
}
