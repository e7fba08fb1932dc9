package io.loadctl.coordinator.fleet;

import io.grpc.Status;
import io.loadctl.proto.v1.Hello;

/** Decides whether an agent's first words let it join. */
public final class Handshake {
  private static final int MAX_NAME = 253;
  private static final int MAX_HELLO_BYTES = 64 << 10;
  private static final double MAX_WEIGHT = 1e9;

  private Handshake() {}

  /** OK, or a refusal in words. */
  public static Status check(Hello hello) {
    String name = hello.getName();
    if (name.isBlank()
        || name.length() > MAX_NAME
        || name.chars().anyMatch(Character::isISOControl)) {
      return refusal("an agent's name is one line of 1 to 253 characters");
    }
    if (hello.getIncarnation().isEmpty() || hello.getSerializedSize() > MAX_HELLO_BYTES) {
      return refusal("an agent's hello needs an incarnation, and is limited to 64 KiB");
    }
    boolean sound =
        hello.getWeight() >= 0 && hello.getWeight() <= MAX_WEIGHT && hello.getMaxRate() >= 0;
    return sound
        ? Status.OK
        : refusal("--weight must be from 0 to 1G, and --max-rate not negative");
  }

  private static Status refusal(String reason) {
    return Status.INVALID_ARGUMENT.withDescription(reason);
  }
}
