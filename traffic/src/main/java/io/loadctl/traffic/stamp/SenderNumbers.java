package io.loadctl.traffic.stamp;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;

/** How every holder numbers its senders: by stream, then by target, then by connection. */
public final class SenderNumbers {
  private SenderNumbers() {}

  /** How many senders a holder has for this stream. */
  public static int count(StreamSpec stream) {
    return stream.getWire().getTargetsCount() * Math.max(1, stream.getWire().getConnections());
  }

  /** The number of a stream's first sender; for the stream after the last, how many there are. */
  public static int first(RunSpec spec, int stream) {
    return spec.getStreamsList().subList(0, stream).stream().mapToInt(SenderNumbers::count).sum();
  }

  public static int streamOf(RunSpec spec, int sender) {
    int senders = 0;
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      senders += count(spec.getStreams(stream));
      if (sender < senders) {
        return stream;
      }
    }
    throw new IllegalArgumentException("the run has no sender " + sender);
  }

  /** One number for a sender of the whole run: the holder's in its upper half. */
  public static long key(int holder, int sender) {
    return (long) holder << 32 | sender;
  }
}
