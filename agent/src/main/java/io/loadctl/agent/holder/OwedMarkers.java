package io.loadctl.agent.holder;

import io.loadctl.traffic.message.MarkerChoice;
import io.loadctl.traffic.profile.Profile;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The markers that one send loop is asked for. Before the start, each request is for one of every
 * kind. After it, each is for one, which goes with the next load. Any thread may read {@link
 * #sent}.
 */
final class OwedMarkers {
  /** A stream is late if its first message is due this long after another stream's. */
  private static final long LATE_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** A larger marker is followed by so much load that it adds about 1%. */
  private static final int SMALL_BYTES = 4096;

  private static final int MESSAGES_AFTER_A_LARGE_ONE = 100;

  private final @Nullable MarkerChoice choice;
  private final boolean late;
  private final Runnable whenSent;
  private volatile int sent;
  private boolean started;
  private int request;
  private int owed;
  private long number;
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
      owed = started ? 1 : late && !snapshot.lateMarkers() ? 0 : choice.kinds();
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
    return Objects.requireNonNull(choice).index(number);
  }

  void sending(int bytes) {
    owed--;
    number++;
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
