package io.loadctl.protocols.transport;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;

/** How long a target may take nothing, or answer nothing: {@code --target-wait}. */
public final class TargetWait {
  private static final Duration DEFAULT = Duration.ofSeconds(60);

  private TargetWait() {}

  public static Duration of(WireSpec wire) {
    return wire.hasTargetWaitS() ? Durations.ofSeconds(wire.getTargetWaitS()) : DEFAULT;
  }
}
