package io.loadctl.agent.holder;

import io.loadctl.proto.v1.RemainderStep;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.TargetWait;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.message.MarkerChoice;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.share.Share;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one send loop is made of: some connections to one target of one stream, on one thread.
 *
 * @param markers null unless it is the one loop of its target that sends them
 * @param cards its part of what the holder is granted; each connection is a card
 * @param firstSender the holder's number for its first connection
 * @param firstConnection that connection's number among those to the target
 */
record SendLoopConfig(
    SenderThread senderThread,
    RunSpec spec,
    int holder,
    int stream,
    String target,
    Transport transport,
    MessageWriter writer,
    @Nullable MarkerChoice markers,
    RemainderStep cards,
    int firstSender,
    int firstConnection,
    int connections,
    int idleConnections) {
  private static final int HOLDER_SHIFT = 40;

  WireSpec wire() {
    return spec.getStreams(stream).getWire();
  }

  Share share() {
    return Share.of(cards.getDeck(), cards.getCardsList());
  }

  boolean perAgent() {
    return spec.getStreams(stream).getLoad().getPerAgent();
  }

  /** Added to a message's index, to give each holder of a per-agent plan its own content. */
  long indexOffset() {
    return perAgent() ? (long) holder << HOLDER_SHIFT : 0;
  }

  long depthNanos() {
    return (long) ((spec.hasBurstS() ? spec.getBurstS() : 1) * 1e9);
  }

  /** A deeper bucket raises the default, as it asks to sit out a longer stall. */
  long targetWaitNanos() {
    return Math.max(TargetWait.of(wire()).toNanos(), wire().hasTargetWaitS() ? 0 : depthNanos());
  }

  boolean stamped() {
    return spec.getVerifyCount() > 0;
  }

  /** How long the last close waits for the target, where that is longer than usual. */
  Duration linger() {
    return stamped() ? Duration.ZERO : Durations.ofSeconds(spec.getDrainS());
  }
}
