package io.loadctl.coordinator.quota;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.HandRecord;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.RemainderStep;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.share.Share;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The grants of one holder. Times are elapsed nanoseconds. */
public final class Hand {
  private final int holder;
  private final HandRecord.Builder state;

  public Hand(int holder, HandRecord record) {
    this.holder = holder;
    this.state = record.toBuilder();
  }

  public HandRecord save() {
    return state.build();
  }

  public int holder() {
    return holder;
  }

  /** The grants that the holder has not returned. */
  public List<Grant> grants() {
    return state.getGrantsList();
  }

  /** When the last of the returned grants ends. */
  public long returnedUntil() {
    return state.getReturnedList().stream().mapToLong(Grant::getUntilNanos).max().orElse(0);
  }

  /** By stream, what the holder was entitled to if it went on until this time. */
  public List<Long> worth(Plan plan, Deck deck, long until) {
    List<Grant> all = new ArrayList<>(state.getReturnedList());
    // The holder may not have heard of a recall that it never answered.
    grants().forEach(grant -> all.add(grant.toBuilder().setUntilNanos(until).build()));
    List<Long> worth = new ArrayList<>();
    for (int stream = 0; stream < plan.streams(); stream++) {
      Profile profile = plan.profile(stream);
      long sum = spent(stream);
      if (all.stream().anyMatch(grant -> grant.getRemaindersCount() > 0)) {
        boolean promised = profile.durationNanos() == Profile.ENDLESS;
        sum = promised ? asRemainders(stream, deck).stream().mapToLong(plan::worth).sum() : 0;
      } else if (plan.isShared(stream)) {
        for (Grant grant : all) {
          sum += worth(profile, plan.share(stream, deck, grant.getCardsList()), grant, until);
        }
      } else if (state.hasSinceNanos()) {
        long end = grants().isEmpty() ? Math.min(until, returnedUntil()) : until;
        Grant span =
            Grant.newBuilder().setFromNanos(state.getSinceNanos()).setUntilNanos(end).build();
        sum = worth(profile, Share.ALL, span, until);
      }
      worth.add(sum);
    }
    return worth;
  }

  /** All that its grants give it of a count at the rate max. */
  public List<Remainder> asRemainders(int stream, Deck deck) {
    List<Remainder> all = new ArrayList<>();
    for (Grant grant : grants()) {
      if (grant.getRemaindersCount() == 0) {
        RemainderStep.Builder cards =
            RemainderStep.newBuilder().setDeck(deck).addAllCards(grant.getCardsList());
        all.add(Remainder.newBuilder().setStream(stream).addSteps(cards).build());
      }
      grant.getRemaindersList().stream()
          .filter(rest -> rest.getStream() == stream)
          .forEach(all::add);
    }
    return all;
  }

  private static long worth(Profile profile, Share share, Grant grant, long until) {
    if (!profile.isPaced()) {
      // Only a count says what a holder at the rate max was going to send.
      return profile.durationNanos() == Profile.ENDLESS && profile.total() != Profile.ENDLESS
          ? share.countBelow(profile.total())
          : 0;
    }
    long end = Math.max(grant.getFromNanos(), Math.min(until, grant.getUntilNanos()));
    return share.countBelow(profile.dueBefore(end))
        - share.countBelow(profile.dueBefore(grant.getFromNanos()));
  }

  /** Keeps only the worth of grants that ended before this time, so that a hand stays small. */
  void forgetBefore(long nanos, Plan plan, Deck deck) {
    for (int i = state.getReturnedCount() - 1; i >= 0; i--) {
      Grant grant = state.getReturned(i);
      if (grant.getUntilNanos() < nanos) {

        List<Long> spent = new ArrayList<>();
        for (int stream = 0; stream < plan.streams(); stream++) {
          Share share = plan.share(stream, deck, grant.getCardsList());
          spent.add(spent(stream) + worth(plan.profile(stream), share, grant, nanos));
        }
        state.removeReturned(i).clearSpent().addAllSpent(spent);
      }
    }
  }

  private long spent(int stream) {
    return stream < state.getSpentCount() ? state.getSpent(stream) : 0;
  }

  /** How many cards are held with a recall outstanding, or without. */
  int cards(boolean recalled) {
    int cards = 0;
    for (Grant grant : grants()) {
      cards += grant.hasUntilNanos() == recalled ? grant.getCardsCount() : 0;
    }
    return cards;
  }

  void take(Grant grant) {
    state.addGrants(grant);
    if (!state.hasSinceNanos() || grant.getFromNanos() < state.getSinceNanos()) {
      state.setSinceNanos(grant.getFromNanos());
    }
  }

  /** Recalls every grant, and returns true if any was not recalled yet. */
  public boolean recall(long until) {
    boolean changed = false;
    for (int i = 0; i < state.getGrantsCount(); i++) {
      Grant grant = state.getGrants(i);
      if (!grant.hasUntilNanos()) {
        state.setGrants(i, grant.toBuilder().setUntilNanos(Math.max(until, grant.getFromNanos())));
        changed = true;
      }
    }
    return changed;
  }

  /** Ends a recalled grant at the time that the holder names, unless it has ended already. */
  Optional<Grant> giveBack(long id, long until) {
    for (int i = 0; i < state.getGrantsCount(); i++) {
      Grant grant = state.getGrants(i);
      if (grant.getId() == id && grant.hasUntilNanos()) {
        Grant ended =
            grant.toBuilder().setUntilNanos(Math.max(until, grant.getUntilNanos())).build();
        state.removeGrants(i).addReturned(ended);
        return Optional.of(ended);
      }
    }
    return Optional.empty();
  }

  /** Empties the hand, and gives the grants that it had not returned. */
  List<Grant> clear() {
    List<Grant> grants = List.copyOf(grants());
    state.clear();
    return grants;
  }
}
