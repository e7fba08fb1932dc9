package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.agent.pace.Part;
import io.loadctl.traffic.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One send loop's buckets, one for each grant, stepped together. Times are since the start. The
 * loops are indexed, as iterators would be garbage on every tick.
 */
final class GrantBuckets {
  private final SendLoopConfig config;
  private final SendCounters sendCounters;
  private final List<Bucket> all = new ArrayList<>();
  private final List<Bucket> live = new ArrayList<>();
  private boolean paced = true;
  private int turn;

  GrantBuckets(SendLoopConfig config, SendCounters sendCounters) {
    this.config = config;
    this.sendCounters = sendCounters;
  }

  void follow(AssignmentSnapshot snapshot) {
    Profile profile = snapshot.profiles().get(config.stream());
    paced = profile.isPaced();
    List<AssignmentSnapshot.Span> spans = config.perAgent() ? snapshot.union() : snapshot.spans();
    live.clear();
    for (int i = 0; i < spans.size(); i++) {
      AssignmentSnapshot.Span span = spans.get(i);
      if (i == all.size()) {
        // An unpaced plan is all due at the start, so an agent's own would be over before it joins.
        long from = !paced && config.perAgent() && i == 0 ? 0 : span.fromNanos();
        all.add(
            new Bucket(new Part(span.share(), config.share()), profile, from, config.depthNanos()));
      }
      all.get(i).follow(profile, Math.min(span.untilNanos(), snapshot.stopNanos()));
      live.add(all.get(i));
    }
  }

  /** Plans up to this time. */
  void fill(long now) {
    long planned = 0;
    for (int i = 0; i < live.size(); i++) {
      planned += live.get(i).fill(now);
    }
    sendCounters.plan(planned, 0);
  }

  /** Skips what overflows, and lets out what may be sent. */
  void release(long now) {
    for (int i = live.size() - 1; i >= 0; i--) {
      Bucket bucket = live.get(i);
      long skipped = bucket.overflow(now);
      if (skipped > 0) {
        sendCounters.plan(0, skipped);
      }
      bucket.release(now);
      if (bucket.isDrained(now)) {
        live.remove(i);
      }
    }
  }

  /** The next in turn that has messages ready. */
  @Nullable Bucket next() {
    for (int tried = 0; tried < live.size(); tried++) {
      turn = turn + 1 >= live.size() ? 0 : turn + 1;
      if (live.get(turn).ready() > 0) {
        return live.get(turn);
      }
    }
    return null;
  }

  /** Drops all that waits, and returns how many that is. */
  long empty() {
    return live.stream().mapToLong(Bucket::empty).sum();
  }

  /** Plans nothing more. */
  void forget() {
    live.clear();
  }

  long backlogNanos(long now) {
    long longest = 0;
    for (int i = 0; i < live.size(); i++) {
      longest = Math.max(longest, live.get(i).backlogNanos(now));
    }
    return longest;
  }

  long wakeAt(long now) {
    long earliest = AssignmentSnapshot.NEVER;
    for (int i = 0; i < live.size(); i++) {
      earliest = Math.min(earliest, live.get(i).wakeAt(now));
    }
    return earliest;
  }

  boolean areDrained(long now) {
    for (int i = 0; i < live.size(); i++) {
      if (!live.get(i).isDrained(now)) {
        return false;
      }
    }
    return true;
  }

  boolean hadAny() {
    return !all.isEmpty();
  }
}
