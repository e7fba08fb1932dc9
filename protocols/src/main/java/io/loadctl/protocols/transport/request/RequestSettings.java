package io.loadctl.protocols.transport.request;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.TargetWait;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.Protocol;
import java.time.Duration;

/**
 * A stream's flags, with the protocol's defaults filled in. The first four are as in {@link
 * Batching}.
 *
 * @param targetWait how long an answer is waited for, and how long a request is tried again
 */
public record RequestSettings(
    int messages,
    int bytes,
    Duration linger,
    int inFlight,
    String compression,
    Duration targetWait,
    FailurePolicy policy) {
  public static RequestSettings of(WireSpec wire, Protocol protocol) {
    return of(wire, protocol.batching().orElseThrow(), FailurePolicy.UNTIL_TARGET_WAIT);
  }

  /** With other defaults than those of the protocol's descriptor. */
  public static RequestSettings of(WireSpec wire, Batching usual, FailurePolicy policy) {
    Duration targetWait = TargetWait.of(wire);
    Duration linger = wire.hasLingerS() ? Durations.ofSeconds(wire.getLingerS()) : usual.linger();
    // Otherwise the wait to fill a request would look like a target that takes nothing.
    Duration longestLinger = wire.hasLingerS() ? linger : targetWait.dividedBy(2);
    return new RequestSettings(
        wire.getBatch() > 0 ? wire.getBatch() : usual.messages(),
        usual.bytes(),
        linger.compareTo(longestLinger) > 0 ? longestLinger : linger,
        wire.getInFlight() > 0 ? wire.getInFlight() : usual.inFlight(),
        wire.getCompression().isEmpty() ? usual.compressions().get(0) : wire.getCompression(),
        targetWait,
        policy);
  }
}
