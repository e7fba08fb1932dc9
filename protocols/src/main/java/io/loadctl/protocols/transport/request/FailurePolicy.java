package io.loadctl.protocols.transport.request;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How long a request is tried. */
public enum FailurePolicy {
  /** Plain HTTP's: four retries. */
  FEW_RETRIES,

  /**
   * Retries go on for {@code --target-wait}. A request that was never written goes out on the next
   * connection.
   */
  UNTIL_TARGET_WAIT;

  private static final int FEW = 4;
  private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_OWN_PAUSE = Duration.ofSeconds(2);
  private static final Duration LONGEST_PAUSE_OF_FEW = Duration.ofSeconds(10);

  /**
   * The pause before the next attempt, or empty to give up.
   *
   * @param retries how many there have been
   * @param asked the pause that the target asked for
   */
  Optional<Duration> pause(int retries, @Nullable Duration asked) {
    Duration own = min(FIRST_PAUSE.multipliedBy(1L << Math.min(retries, 16)), LONGEST_OWN_PAUSE);
    if (this == FEW_RETRIES) {
      Duration pause = asked == null ? own : min(asked, LONGEST_PAUSE_OF_FEW);
      return retries < FEW ? Optional.of(pause) : Optional.empty();
    }
    // A target that asks for no pause at all would otherwise be flooded for the whole wait.
    return Optional.of(asked == null || asked.isZero() ? own : asked);
  }

  private static Duration min(Duration a, Duration b) {
    return a.compareTo(b) <= 0 ? a : b;
  }
}
