package io.loadctl.traffic.targets;

import java.time.Duration;
import java.util.List;

/**
 * How a protocol's usual shipper gathers messages into requests.
 *
 * @param messages the most in one request
 * @param bytes the most in one request before compression, unless a few messages alone are more
 * @param linger how long the first message waits for others
 * @param inFlight the most requests that a connection has open
 * @param compressions those that the protocol has, the usual one first
 */
public record Batching(
    int messages, int bytes, Duration linger, int inFlight, List<String> compressions) {
  /** The limit of {@code --batch}, which stands in where a shipper counts only bytes. */
  public static final int MAX_MESSAGES = 100_000;

  public static Batching of(
      int messages, int bytes, long lingerMillis, int inFlight, String compressions) {
    return new Batching(
        messages,
        bytes,
        Duration.ofMillis(lingerMillis),
        inFlight,
        List.of(compressions.split(" ")));
  }

  public Batching withMessages(int count) {
    return new Batching(count, bytes, linger, inFlight, compressions);
  }
}
