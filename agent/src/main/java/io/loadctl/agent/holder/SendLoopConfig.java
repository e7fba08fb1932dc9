package io.loadctl.agent.holder;

import io.loadctl.agent.transport.Transport;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.share.Share;
import java.time.Duration;

/**
 * What one send loop is made of: some connections to one target of one stream, on one thread.
 *
 * @param share its part of what the holder is granted
 * @param indexOffset added to a message's index, to give each holder of a per-agent plan its own
 *     content
 * @param linger how long the last close waits for the target, where that is longer than usual
 * @param firstSender the holder's number for its first connection
 * @param firstConnection that connection's number among those to the target
 */
record SendLoopConfig(
    SenderThread senderThread,
    int stream,
    WireSpec wire,
    String target,
    Transport transport,
    MessageWriter writer,
    Share share,
    boolean perAgent,
    long indexOffset,
    long depthNanos,
    Duration linger,
    boolean stamped,
    int firstSender,
    int firstConnection,
    int connections,
    int idleConnections) {
  /** One send loop of each target sends its markers. */
  boolean sendsMarkers() {
    return firstConnection == 0;
  }
}
