package io.loadctl.agent.holder;

import io.loadctl.traffic.message.MarkerChoice;
import io.loadctl.traffic.profile.Profile;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The markers that one send loop is asked for. Before the start, each request is for some of every
 * kind. After it, each is for one, which goes with the next load. Any thread may read {@link
 * #sent}.
 */
final class OwedMarkers {
  /** A stream is late if its first message is due this long after another stream's. */
  private static final long LATE_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** A larger marker is followed by so much load that it adds about 1%. */
  private static final int SMALL_BYTES = 4096;

  private static final int MESSAGES_AFTER_A_LARGE_ONE = 100;

  /**
   * A place may get only some hosts or tags. So the run's first requests are for 1, 2, 4, 8 and 16
   * new examples of each kind, whichever holder gets them. Later ones are for one.
   */
  private static final int DOUBLING_REQUESTS = 5;

  private final @Nullable MarkerChoice choice;
  private final boolean late;
  private final Runnable whenSent;
  private volatile int sent;
  private boolean started;
  private int request;
  private int owed;
  private long number;
  private long example;
  private long loadBeforeNext;

  OwedMarkers(SendLoopConfig config, AssignmentSnapshot first, Runnable whenSent) {
    this.whenSent = whenSent;
    choice = config.markers();
    long earliest = first.profiles().stream().mapToLong(OwedMarkers::begin).min().orElse(0);
    late = begin(first.profiles().get(config.stream())) - earliest > LATE_NANOS;
  }

  private static long begin(Profile profile) {
    return profile.dueAt(0);
  }

  /** How many the target has taken; any number for a loop that need not send one. */
  int sent() {
    return choice == null || late ? Integer.MAX_VALUE : sent;
  }

  void follow(AssignmentSnapshot snapshot) {
    if (snapshot.hasStart() && !started) {
      started = true;
      owed = 0;
    } else if (choice != null && snapshot.markers() != request) {
      if (started) {
        owed = 1;
      } else if (!late || snapshot.lateMarkers()) {
        int earlier = snapshot.markers() - 1;
        boolean doubling = earlier < DOUBLING_REQUESTS;
        example = (long) choice.kinds() * (doubling ? (1 << earlier) - 1 : earlier);
        owed = choice.kinds() * (doubling ? 1 << earlier : 1);
      }
    }
    request = snapshot.markers();
  }

  boolean isOwed() {
    return owed > 0 && loadBeforeNext <= 0;
  }

  long number() {
    return number;
  }

  /** The place in the plan of the message that the next one looks like. */
  long index() {
    return Objects.requireNonNull(choice).index(example);
  }

  void sending(int bytes) {
    owed--;
    number++;
    example++;
    loadBeforeNext = started && bytes > SMALL_BYTES ? MESSAGES_AFTER_A_LARGE_ONE : 0;
  }

  void sendingLoad(int messages) {
    loadBeforeNext -= messages;
  }

  void taken() {
    int before = sent;
    sent = before + 1;
    whenSent.run();
  }
}
