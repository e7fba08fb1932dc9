package io.loadctl.runtime.wire;

import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;

/** What a coordinator and its callers must agree on. */
public final class Wire {
  /** Room for the report of a long run on thousands of agents. */
  public static final int MAX_MESSAGE_BYTES = 64 << 20;

  /** How often a quiet connection is pinged; grpc-java allows no less. */
  public static final Duration KEEP_ALIVE = Duration.ofSeconds(10);

  public static final Duration KEEP_ALIVE_TIMEOUT = Duration.ofSeconds(10);

  /** Carries {@code Bearer TOKEN}. */
  public static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  /** Carries the caller's {@link io.loadctl.proto.Versions#VERSION}. */
  public static final Metadata.Key<String> PROTOCOL_VERSION =
      Metadata.Key.of("loadctl-protocol", Metadata.ASCII_STRING_MARSHALLER);

  private Wire() {}

  /** The refusal that a caller shows to its user when the protocol versions differ. */
  public static Status otherVersion(String caller, int coordinator) {
    return Status.FAILED_PRECONDITION.withDescription(
        "this loadctl speaks protocol %s and the coordinator protocol %d; upgrade the one with the lower number"
            .formatted(caller, coordinator));
  }
}
