package io.loadctl.runtime.wire;

import io.grpc.Metadata;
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

  private Wire() {}
}
