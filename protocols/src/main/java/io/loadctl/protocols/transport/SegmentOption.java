package io.loadctl.protocols.transport;

import io.netty.channel.ChannelException;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Linux's UDP_SEGMENT, with which the kernel cuts one write into datagrams of a size. */
final class SegmentOption {
  private static final int SOL_UDP = 17;
  private static final int UDP_SEGMENT = 103;
  private static final int PROBE_BYTES = 1_000;

  private static volatile @Nullable Boolean supported;

  private SegmentOption() {}

  /**
   * Asks once in a process, on the first UDP socket. The value is read back, because a sandbox such
   * as gVisor accepts the option and ignores it, and would send many messages as one datagram.
   */
  static boolean isSupported(Socket socket) {
    Boolean known = supported;
    if (known == null) {
      known = set(socket, PROBE_BYTES) && readsBack(socket) && set(socket, 0);
      supported = known;
    }
    return known;
  }

  /** Returns false if the kernel refuses. A size of 0 turns the cutting off. */
  static boolean set(Socket socket, int bytes) {
    try {
      socket.setIntOpt(SOL_UDP, UDP_SEGMENT, bytes);
      return true;
    } catch (IOException | ChannelException refused) {
      return false;
    }
  }

  private static boolean readsBack(Socket socket) {
    try {
      if (socket.getIntOpt(SOL_UDP, UDP_SEGMENT) == PROBE_BYTES) {
        return true;
      }
    } catch (IOException | ChannelException unknownOption) {
      // As for a wrong value.
    }
    set(socket, 0);
    return false;
  }
}
