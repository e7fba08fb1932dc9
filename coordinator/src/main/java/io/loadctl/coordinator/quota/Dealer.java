package io.loadctl.coordinator.quota;

import io.loadctl.coordinator.quota.Apportionment.Claim;
import io.loadctl.proto.v1.DealerRecord;
import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.share.Share;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;

/** Moves one run's cards between the pool and the hands. Times are elapsed nanoseconds. */
public final class Dealer {
  /** How far ahead a change is announced, so that agents hear of it before it holds. */
  public static final long LEAD_NANOS = 250_000_000;

  /** Divides evenly by most small numbers of agents and most small weights. */
  private static final int ROWS = 120;

  /** A small fleet gets more rows, so that many agents can still join it. */
  private static final int MIN_COLUMNS = 8;

  /** Each grant costs its agent time, so a hand with more is recalled and dealt back as one. */
  private static final int MAX_GRANTS = 16;

  private final Deck deck;
  private final List<FreeCards> pool = new ArrayList<>();

  /** By stream, what came due on cards while they lay in the pool. */
  private final List<Long> undealt = new ArrayList<>();

  private long nextGrant;

  /**
   * A holder that can take cards.
   *
   * @param spareRate the messages a second that its agent can give this run
   */
  public record Seat(Hand hand, double weight, double spareRate) {}

  public Dealer(DealerRecord record) {
    this.deck = record.getDeck();
    this.nextGrant = record.getNextGrant();
    undealt.addAll(record.getUndealtList());
    record.getPoolList().forEach(lot -> pool.add(FreeCards.restore(lot)));
  }

  /** The state of a dealer for a run that begins with this many agents. */
  public static DealerRecord forAgents(int agents) {
    int rows = ROWS * ((MIN_COLUMNS + agents - 1) / agents);
    return DealerRecord.newBuilder()
        .setDeck(Deck.newBuilder().setRows(rows).setColumns(agents))
        .build();
  }

  public DealerRecord save() {
    DealerRecord.Builder record = DealerRecord.newBuilder().setDeck(deck).setNextGrant(nextGrant);
    pool.forEach(lot -> record.addPool(lot.save()));
    return record.addAllUndealt(undealt).build();
  }

  public Deck deck() {
    return deck;
  }

  public boolean hasFreeCards() {
    return !pool.isEmpty();
  }

  /** The messages a second that this hand stands for. */
  public double rateOf(Hand hand, Plan plan) {
    int cards = hand.cards(false) + hand.cards(true);
    return plan.ratePerAgent() + (cards == 0 ? 0 : plan.sharedRate() * cards / size());
  }

  /** Deals the whole deck from the run's start. No agent may have seen a grant yet. */
  public void dealAfresh(List<Hand> all, List<Seat> seats, Plan plan) {
    all.forEach(Hand::clear);
    pool.clear();
    undealt.clear();
    undealt.addAll(Collections.nCopies(plan.streams(), 0L));
    if (!plan.isAnyShared()) {
      seats.forEach(seat -> admit(seat.hand(), 0));
      return;
    }
    for (int column = 0; column < deck.getColumns(); column++) {
      List<Integer> cards =
          IntStream.iterate(column, card -> card < size(), card -> card + deck.getColumns())
              .boxed()
              .toList();
      pool.add(new FreeCards(cards, 0, column));
    }
    deal(seats, targets(size(), seats, plan), plan, free -> 0, hand -> {});
  }

  /**
   * Lets a holder begin streams that it runs whole, and returns true the first time. They ignore
   * cards, but need a grant's time.
   */
  public boolean admit(Hand hand, long from) {
    boolean first = hand.grants().isEmpty();
    if (first) {
      grant(hand, List.of(0), from);
    }
    return first;
  }

  /** Gives a new holder what another has left. Its card only makes it a grant like the others. */
  public void grantRemainders(Hand hand, List<Remainder> remainders, long from) {
    hand.take(
        Grant.newBuilder()
            .setId(++nextGrant)
            .addCards(0)
            .addAllRemainders(remainders)
            .setFromNanos(from)
            .build());
  }

  /** What nobody was dealt of a paced, shared stream, if it has been counted from the start. */
  public OptionalLong undealt(Plan plan, int stream) {
    if (stream >= undealt.size()) {
      return OptionalLong.empty();
    }
    long sum = undealt.get(stream);
    for (FreeCards lot : pool) {
      sum += dueOn(lot.save().getCardsList(), lot.freeNanos, Long.MAX_VALUE, plan, stream);
    }
    return OptionalLong.of(sum);
  }

  private void countGap(List<Integer> cards, long from, long until, Plan plan) {
    for (int stream = 0; stream < undealt.size() && from < until; stream++) {
      undealt.set(stream, undealt.get(stream) + dueOn(cards, from, until, plan, stream));
    }
  }

  private long dueOn(List<Integer> cards, long from, long until, Plan plan, int stream) {
    Profile profile = plan.profile(stream);
    Share share = plan.share(stream, deck, cards);
    return share.countBelow(profile.dueBefore(until)) - share.countBelow(profile.dueBefore(from));
  }

  /** Takes back a recalled grant, and returns true if it was still out. */
  public boolean takeBack(Hand hand, ReturnedGrant returned) {
    Optional<Grant> grant = hand.giveBack(returned.getId(), returned.getUntilNanos());
    grant.ifPresent(
        g -> pool.add(new FreeCards(g.getCardsList(), g.getUntilNanos(), hand.holder())));
    return grant.isPresent();
  }

  /** Takes the cards of a holder that will send nothing that is due from this time on. */
  public void seize(Hand hand, long from) {
    for (Grant grant : hand.clear()) {
      pool.add(
          new FreeCards(grant.getCardsList(), Math.max(from, grant.getFromNanos()), hand.holder()));
    }
  }

  /**
   * Takes one step toward a fair deal: recalls from who has too much, and gives what is free to who
   * has too little.
   *
   * @param leaving hands whose cards will come back
   * @param changed is told of each hand whose grants have changed
   */
  public void rebalance(
      List<Seat> seats, List<Hand> leaving, Plan plan, long now, Consumer<Hand> changed) {
    int cards =
        pool.stream().mapToInt(FreeCards::size).sum()
            + leaving.stream().mapToInt(hand -> hand.cards(true)).sum()
            + seats.stream().mapToInt(s -> s.hand().cards(true) + s.hand().cards(false)).sum();
    int[] targets = targets(cards, seats, plan);
    for (int i = 0; i < targets.length; i++) {
      Hand hand = seats.get(i).hand();
      hand.forgetBefore(now, plan, deck);
      if ((hand.cards(false) > targets[i] || hand.grants().size() > MAX_GRANTS)
          && hand.recall(now + LEAD_NANOS)) {
        changed.accept(hand);
      }
    }
    // A gap is made up for only as far as a bucket would hold it.
    long oldest = plan.mayEndLate() ? 0 : now - plan.burstNanos();
    deal(seats, targets, plan, free -> free >= oldest ? free : now + LEAD_NANOS, changed);
  }

  private int[] targets(int cards, List<Seat> seats, Plan plan) {
    double perCard = plan.sharedRate() / size();
    double own = plan.ratePerAgent();
    List<Claim> claims = new ArrayList<>();
    for (Seat seat : seats) {
      double limit =
          Double.isInfinite(seat.spareRate()) || perCard == 0
              ? Double.POSITIVE_INFINITY
              : Math.max(0, seat.spareRate() - own) / perCard;
      claims.add(new Claim(seat.weight(), limit, seat.hand().cards(false)));
    }
    return Apportionment.of(cards, claims);
  }

  private void deal(
      List<Seat> seats, int[] targets, Plan plan, LongUnaryOperator from, Consumer<Hand> changed) {
    int[] wanted = new int[targets.length];
    Map<Integer, Integer> seatOf = new HashMap<>();
    List<Map<Long, List<Integer>>> dealt = new ArrayList<>();
    for (int i = 0; i < targets.length; i++) {
      Hand hand = seats.get(i).hand();
      wanted[i] = Math.max(0, targets[i] - hand.cards(false) - hand.cards(true));
      seatOf.put(hand.holder(), i);
      dealt.add(new TreeMap<>());
    }
    Draw draw =
        (lot, seat) -> {
          if (wanted[seat] > 0 && lot.size() > 0) {
            List<Integer> cards = lot.draw(wanted[seat]);
            wanted[seat] -= cards.size();
            countGap(cards, lot.freeNanos, from.applyAsLong(lot.freeNanos), plan);
            dealt
                .get(seat)
                .computeIfAbsent(from.applyAsLong(lot.freeNanos), unused -> new ArrayList<>())
                .addAll(cards);
          }
        };
    // Former holders choose first, so that equal agents keep a column each.
    for (FreeCards lot : pool) {
      Optional.ofNullable(seatOf.get(lot.formerHolder)).ifPresent(seat -> draw.from(lot, seat));
    }
    pool.removeIf(lot -> lot.size() == 0);
    int[] hungry = IntStream.range(0, wanted.length).filter(seat -> wanted[seat] > 0).toArray();
    pool.forEach(lot -> Arrays.stream(hungry).forEach(seat -> draw.from(lot, seat)));
    pool.removeIf(lot -> lot.size() == 0);
    for (int i = 0; i < targets.length; i++) {
      Hand hand = seats.get(i).hand();
      dealt.get(i).forEach((time, cards) -> grant(hand, cards, time));
      if (!dealt.get(i).isEmpty()) {
        changed.accept(hand);
      }
    }
  }

  private void grant(Hand hand, List<Integer> cards, long from) {
    hand.take(
        Grant.newBuilder()
            .setId(++nextGrant)
            .addAllCards(cards.stream().sorted().toList())
            .setFromNanos(from)
            .build());
  }

  private int size() {
    return deck.getRows() * deck.getColumns();
  }

  private interface Draw {
    void from(FreeCards lot, int seat);
  }
}
