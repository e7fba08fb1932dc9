package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.agent.pace.Part;
import io.loadctl.traffic.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One lane's buckets, one for each grant, stepped together. Times are since the start. The loops
 * are indexed, as iterators would be garbage on every tick.
 */
final class Buckets {
  private final Layout layout;
  private final Tally tally;
  private final List<Bucket> all = new ArrayList<>();
  private final List<Bucket> live = new ArrayList<>();
  private boolean paced = true;
  private int turn;

  Buckets(Layout layout, Tally tally) {
    this.layout = layout;
    this.tally = tally;
  }

  void follow(Terms terms) {
    Profile profile = terms.profiles().get(layout.stream());
    paced = profile.isPaced();
    List<Terms.Span> spans = layout.perAgent() ? terms.union() : terms.spans();
    live.clear();
    for (int i = 0; i < spans.size(); i++) {
      Terms.Span span = spans.get(i);
      if (i == all.size()) {
        // An unpaced plan is all due at the start, so an agent's own would be over before it joins.
        long from = !paced && layout.perAgent() && i == 0 ? 0 : span.fromNanos();
        all.add(
            new Bucket(new Part(span.share(), layout.share()), profile, from, layout.depthNanos()));
      }
      all.get(i).follow(profile, Math.min(span.untilNanos(), terms.stopNanos()));
      live.add(all.get(i));
    }
  }

  /** Plans up to this time. */
  void fill(long now) {
    long planned = 0;
    for (int i = 0; i < live.size(); i++) {
      planned += live.get(i).fill(now);
    }
    tally.plan(planned, 0);
  }

  /** Skips what overflows, and lets out what may be sent. */
  void release(long now) {
    for (int i = live.size() - 1; i >= 0; i--) {
      Bucket bucket = live.get(i);
      long skipped = bucket.overflow(now);
      if (skipped > 0) {
        tally.plan(0, skipped);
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
    long earliest = Terms.NEVER;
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
