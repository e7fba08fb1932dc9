package io.loadctl.agent.pace;

import io.loadctl.traffic.profile.Profile;
import java.util.Arrays;
import java.util.OptionalLong;

/**
 * The leaky bucket of one grant. It holds no messages, only two ordinals: those from {@code next}
 * up to {@code due} wait. Times are since the run's start. One thread steps it, and it allocates
 * nothing.
 *
 * <p>A step is {@link #fill}, {@link #overflow} and {@link #release}, then {@link #take} for what
 * was sent. After a stall the bucket replays the plan at double speed: {@code horizon} is how far
 * that replay has come, and it never leads the oldest waiting message by more than {@link
 * #SLACK_NANOS}, so neither a slow target nor a paused process saves up a flood.
 */
public final class Bucket {
  /** What is no later than this is jitter, and goes out at once. */
  public static final long SLACK_NANOS = 20_000_000;

  /**
   * A thread that runs only in spurts, as under a container's quota, could never catch up on the
   * slack alone. So a gap of up to this that interrupts a catch-up is made good at once.
   */
  private static final long STARVED_NANOS = 150_000_000;

  /** Due times are interpolated over at most this, as {@link Profile#dueAt} is costly. */
  private static final long INTERPOLATED_NANOS = 2_000_000;

  /** The longest wait for the rest of a block, which takes longer only once the rate has fallen. */
  private static final long BLOCK_NANOS = 800_000;

  private static final long UNKNOWN = -1;

  private final Part part;
  private final long fromNanos;
  private final long depthNanos;
  private Profile profile;
  private long untilNanos;
  private boolean begun;
  private long next;
  private long takenBelow;
  private long due;
  private long released;
  private long horizon;
  private long steppedAt;
  private long oldest = UNKNOWN;

  public Bucket(Part part, Profile profile, long fromNanos, long depthNanos) {
    this.part = part;
    this.profile = profile;
    this.fromNanos = fromNanos;
    this.depthNanos = Math.max(depthNanos, SLACK_NANOS);
    untilNanos = profile.durationNanos();
    horizon = fromNanos;
    steppedAt = fromNanos;
  }

  /** Follows a change of rate, a recall or a stop. What is planned already stays planned. */
  public void follow(Profile changed, long until) {
    profile = changed;
    untilNanos = Math.min(until, changed.durationNanos());
    oldest = UNKNOWN;
  }

  /** Plans what has come due, and returns how many that is. Unpaced, taking is what plans. */
  public long fill(long now) {
    if (now < fromNanos) {
      return 0;
    }
    if (!begun) {
      begun = true;
      boolean endless = !profile.isPaced() && profile.total() == Profile.ENDLESS;
      next = endless ? 0 : countBefore(fromNanos);
      due = next;
      released = next;
    }
    long before = due;
    due = Math.max(due, countBefore(Math.min(now + 1, untilNanos)));
    return profile.isPaced() ? due - before : 0;
  }

  /** Drops what has waited for longer than the depth, and returns how many are skipped. */
  public long overflow(long now) {
    if (!profile.isPaced()) {
      if (now >= untilNanos) {
        dropBelow(due);
      }
      return 0;
    }
    if (next == due || oldest() >= now - depthNanos) {
      return 0;
    }
    if (profile.skipsOverflow()) {
      return dropBelow(countBefore(now - depthNanos));
    }
    boolean cutShort = untilNanos < profile.durationNanos();
    return cutShort && now - depthNanos >= untilNanos ? dropBelow(due) : 0;
  }

  /** Drops all that waits, and returns how many that is. */
  public long empty() {
    return dropBelow(due);
  }

  /** Lets out what may be sent by now. */
  public void release(long now) {
    if (next == due || !profile.isPaced()) {
      horizon = now;
    } else {
      long gap = now - steppedAt;
      boolean starved = horizon < steppedAt && gap > SLACK_NANOS && gap <= STARVED_NANOS;
      long lead = SLACK_NANOS + (starved ? gap : 0);
      long replayed = Math.min(now, horizon + 2 * gap);
      horizon = Math.max(horizon, Math.min(replayed, Math.min(oldest(), now) + lead));
    }
    steppedAt = now;
    released = horizon == now ? due : Math.min(due, countBefore(horizon + 1));
  }

  /** How many are let out and not yet taken. */
  public long ready() {
    return Math.max(0, released - next);
  }

  /** Lists the next ready messages, with their places in the plan, and takes none of them. */
  public void list(int count, long now, long[] indexes, long[] dueNanos) {
    long first = part.indexOf(next);
    boolean consecutive = part.indexOf(next + count - 1) - first == count - 1;
    for (int i = 0; i < count; i++) {
      indexes[i] = consecutive ? first + i : part.indexOf(next + i);
    }
    if (profile.isPaced()) {
      for (int dated = 0; dated < count; ) {
        dated = date(dated, count, now, indexes, dueNanos);
      }
    } else {
      Arrays.fill(dueNanos, 0, count, now);
    }
  }

  /** Dates the message at {@code from} and those close after it, and returns where they end. */
  private int date(int from, int until, long now, long[] indexes, long[] dueNanos) {
    long first = Math.min(from == 0 ? oldest() : profile.dueAt(indexes[from]), now);
    dueNanos[from] = first;
    for (int last = until - 1; last > from; last = (from + last) / 2) {
      long span = Math.min(profile.dueAt(indexes[last]), now) - first;
      if (span <= INTERPOLATED_NANOS) {
        double gap = (double) span / (double) (indexes[last] - indexes[from]);
        for (int i = from + 1; i <= last; i++) {
          dueNanos[i] = first + (long) (gap * (double) (indexes[i] - indexes[from]));
        }
        return last + 1;
      }
    }
    return from + 1;
  }

  public void take(int messages) {
    dropBelow(next + messages);
    takenBelow = next;
  }

  /** Takes all that waits, and returns how many that is. */
  public long takeAll() {
    long taken = dropBelow(due);
    takenBelow = next;
    return taken;
  }

  /** For a count at the rate max: the first ordinal that was never taken, if there is one. */
  public OptionalLong firstLeftOver() {
    boolean counted = !profile.isPaced() && profile.total() != Profile.ENDLESS;
    return counted && takenBelow < part.countBelow(profile.total())
        ? OptionalLong.of(takenBelow)
        : OptionalLong.empty();
  }

  /** For how long the oldest waiting message has been due. */
  public long backlogNanos(long now) {
    return next == due ? 0 : now - Math.min(oldest(), now);
  }

  /** When the next step will find a message or a whole block, or {@link Profile#ENDLESS}. */
  public long wakeAt(long now) {
    if (!begun) {
      return fromNanos < untilNanos ? fromNanos : Profile.ENDLESS;
    }
    if (next == due) {
      return profile.isPaced() && oldest() < untilNanos ? blockDue() : Profile.ENDLESS;
    }
    return ready() > 0 ? now : now + (Math.min(oldest(), now) - horizon + 1) / 2;
  }

  /** When all of the next message's block is due, so that one write takes it. */
  private long blockDue() {
    long index = part.indexOf(next);
    long last = part.held().lastInBlock(index);
    return last == index ? oldest() : Math.min(profile.dueAt(last), oldest() + BLOCK_NANOS);
  }

  /** Whether nothing waits and nothing more will come due. */
  public boolean isDrained(long now) {
    return next == due && (now >= untilNanos || (begun && !profile.isPaced()));
  }

  private long dropBelow(long ordinal) {
    long dropped = Math.max(0, Math.min(ordinal, due) - next);
    if (dropped > 0) {
      next += dropped;
      oldest = UNKNOWN;
    }
    return dropped;
  }

  private long oldest() {
    if (oldest == UNKNOWN) {
      oldest = profile.dueAt(part.indexOf(next));
    }
    return oldest;
  }

  private long countBefore(long nanos) {
    return part.countBelow(profile.dueBefore(nanos));
  }
}
