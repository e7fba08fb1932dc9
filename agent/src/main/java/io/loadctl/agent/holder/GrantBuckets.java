package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.agent.pace.Part;
import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.RemainderStep;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.share.NarrowedShare;
import io.loadctl.traffic.share.Share;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One send loop's buckets, one for each grant, stepped together. Times are since the start. The
 * loops are indexed, as iterators would be garbage on every tick.
 */
final class GrantBuckets {
  private final SendLoopConfig config;
  private final Profile firstProfile;
  private final SendCounters sendCounters;
  private final List<Held> all = new ArrayList<>();
  private final List<Bucket> live = new ArrayList<>();
  private int knownSpans;
  private int turn;

  /**
   * @param span its grant's place in the snapshot
   * @param steps what the grant gives the whole holder
   */
  private record Held(Bucket bucket, int span, List<RemainderStep> steps) {}

  GrantBuckets(SendLoopConfig config, Profile firstProfile, SendCounters sendCounters) {
    this.firstProfile = firstProfile;
    this.config = config;
    this.sendCounters = sendCounters;
  }

  void follow(AssignmentSnapshot snapshot) {
    Profile profile = snapshot.profiles().get(config.stream());
    List<AssignmentSnapshot.Span> spans = config.perAgent() ? snapshot.union() : snapshot.spans();
    for (; knownSpans < spans.size(); knownSpans++) {
      add(spans.get(knownSpans), profile);
    }
    live.clear();
    for (Held held : all) {
      held.bucket.follow(
          profile, Math.min(spans.get(held.span).untilNanos(), snapshot.stopNanos()));
      live.add(held.bucket);
    }
  }

  /** An unpaced plan is all due at the start, so what is granted later must begin there too. */
  private void add(AssignmentSnapshot.Span span, Profile profile) {
    if (span.remainders().isEmpty()) {
      Deck deck = span.cards().getDeck();
      Share cards =
          Share.of(deck, span.cards().getCardsList(), Share.blockLength(firstProfile, deck));
      long from = !profile.isPaced() && config.perAgent() && all.isEmpty() ? 0 : span.fromNanos();
      add(new Part(cards, config.share()), profile, from, List.of(span.cards()));
    }
    for (Remainder remainder : span.remainders()) {
      if (remainder.getStream() == config.stream()) {
        List<RemainderStep> steps = remainder.getStepsList();
        add(new Part(Share.ALL, config.share(), new NarrowedShare(steps)), profile, 0, steps);
      }
    }
  }

  private void add(Part part, Profile profile, long fromNanos, List<RemainderStep> steps) {
    all.add(new Held(new Bucket(part, profile, fromNanos, config.depthNanos()), knownSpans, steps));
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

  /** Takes all that waits, to fail it, and returns how many that is. */
  long takeAll() {
    return live.stream().mapToLong(Bucket::takeAll).sum();
  }

  /** Drops all that waits, returns how many that is, and plans nothing more. */
  long close() {
    long dropped = live.stream().mapToLong(Bucket::empty).sum();
    live.clear();
    return dropped;
  }

  /** What it has not taken of a shared count at the rate max. */
  List<Remainder> remainders() {
    List<Remainder> remainders = new ArrayList<>();
    for (Held held : all) {
      OptionalLong first = held.bucket.firstLeftOver();
      if (first.isPresent() && !config.perAgent()) {
        remainders.add(
            Remainder.newBuilder()
                .setStream(config.stream())
                .addAllSteps(held.steps)
                .addSteps(config.cards().toBuilder().setSkip(first.getAsLong()))
                .build());
      }
    }
    return remainders;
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
}
