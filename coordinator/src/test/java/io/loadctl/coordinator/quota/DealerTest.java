package io.loadctl.coordinator.quota;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.coordinator.quota.Dealer.Seat;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.HandRecord;
import io.loadctl.proto.v1.ReturnedGrant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The figures are those of "The cards, with three agents" in docs/architecture.md. */
class DealerTest {
  private static final long MILLI = 1_000_000;
  private static final double NO_LIMIT = Double.POSITIVE_INFINITY;
  private static final Plan PLAN = TestSpecs.plan("rate", "900", "duration", "100s");

  private final List<Seat> seats = new ArrayList<>();
  private Dealer dealer;
  private int holders;

  @Test
  void equalAgentsGetAColumnEach() {
    start(3);

    for (int column = 0; column < 3; column++) {
      assertThat(cards(hand(column)))
          .isEqualTo(IntStream.iterate(column, card -> card + 3).limit(360).boxed().toList());
      assertThat(dealer.rateOf(hand(column), PLAN)).isEqualTo(300);
      assertThat(worth(hand(column), Long.MAX_VALUE)).isEqualTo(30_000);
    }
  }

  @Test
  void aNewcomerGetsCardsOnlyFromTheInstantsThatTheirHoldersName() {
    start(3);
    List<Integer> firstColumn = cards(hand(0));
    Hand newcomer = seat(1, NO_LIMIT);

    rebalance(10_000 * MILLI);
    assertThat(newcomer.grants()).isEmpty();
    for (int i = 0; i < 3; i++) {
      assertThat(hand(i).grants()).extracting(Grant::getUntilNanos).containsExactly(10_250 * MILLI);
      answer(hand(i), (i < 2 ? 10_250 : 10_300) * MILLI);
    }
    rebalance(10_300 * MILLI);

    assertThat(cards(hand(0))).hasSize(270).isSubsetOf(firstColumn);
    assertThat(newcomer.grants()).extracting(Grant::getCardsCount).containsExactly(180, 90);
    assertThat(newcomer.grants())
        .extracting(Grant::getFromNanos)
        .containsExactly(10_250 * MILLI, 10_300 * MILLI);
    assertThat(dealer.undealt(PLAN, 0)).hasValue(0);
  }

  @Test
  void aGrantComesBackOnlyOnceAndOnlyAfterARecall() {
    start(1);
    ReturnedGrant returned =
        ReturnedGrant.newBuilder().setId(hand(0).grants().get(0).getId()).build();

    assertThat(dealer.takeBack(hand(0), returned)).isFalse();
    hand(0).recall(500 * MILLI);
    assertThat(dealer.takeBack(hand(0), returned)).isTrue();
    assertThat(dealer.takeBack(hand(0), returned)).isFalse();
    assertThat(hand(0).returnedUntil()).as("never before the recall").isEqualTo(500 * MILLI);
  }

  @Test
  void aFairDealIsLeftAlone() {
    start(7);
    List<Hand> changed = new ArrayList<>();

    dealer.rebalance(seats, List.of(), PLAN, 5000 * MILLI, changed::add);

    assertThat(changed).isEmpty();
  }

  @Test
  void noAgentIsDealtMoreThanItsLimitAndTheRestIsCountedAsUndealt() {
    dealer = new Dealer(Dealer.forAgents(2));
    Hand slow = seat(1, 150);
    Hand fast = seat(1, 450);
    dealer.dealAfresh(List.of(slow, fast), seats, PLAN);

    assertThat(dealer.rateOf(slow, PLAN)).isEqualTo(150);
    assertThat(dealer.rateOf(fast, PLAN)).isEqualTo(450);
    assertThat(dealer.undealt(PLAN, 0).orElseThrow()).isCloseTo(30_000, within(320L));
  }

  @Test
  void cardsThatLayFreeForLongerThanTheBucketHoldsAreNotMadeUpFor() {
    start(3);
    dealer.seize(seats.remove(2).hand(), 10_000 * MILLI);

    rebalance(19_750 * MILLI);

    assertThat(hand(0).grants())
        .extracting(Grant::getFromNanos)
        .containsExactly(0L, 20_000 * MILLI);
    assertThat(dealer.undealt(PLAN, 0)).hasValue(3000);
  }

  @Test
  void aRunWithOnlyACountMakesUpForAnyGap() {
    Plan count = TestSpecs.plan("rate", "900", "count", "90000");
    start(3);
    dealer.seize(seats.remove(2).hand(), 10_000 * MILLI);

    dealer.rebalance(seats, List.of(), count, 19_750 * MILLI, hand -> {});

    assertThat(hand(0).grants())
        .extracting(Grant::getFromNanos)
        .containsExactly(0L, 10_000 * MILLI);
    assertThat(dealer.undealt(count, 0)).hasValue(0);
  }

  /**
   * Agents join, are lost and answer late, and the leader changes, in an order that the seed picks.
   */
  @Property(seed = "1", tries = 40)
  void noCardIsEverHeldTwiceAndSharesAddUpToThePlan(@ForAll long seed) {
    Random random = new Random(seed);
    seats.clear();
    start(random.nextInt(1, 6));
    Map<Long, Grant> granted = new HashMap<>();
    long heldByLost = 0;
    for (long now = 0; now < 30_000 * MILLI; now += random.nextInt(1500) * MILLI) {
      seats.forEach(
          seat ->
              seat.hand()
                  .grants()
                  .forEach(grant -> granted.put(grant.getId(), ended(grant, Long.MAX_VALUE))));
      int chosen = random.nextInt(seats.size());
      int event = random.nextInt(8);
      if (event == 0) {
        seat(random.nextInt(1, 4), random.nextBoolean() ? NO_LIMIT : random.nextInt(900));
      } else if (event == 1 && seats.size() > 1) {
        Hand lost = seats.remove(chosen).hand();
        long leaseEnd = now + Dealer.LEAD_NANOS;
        heldByLost += worth(lost, leaseEnd);
        lost.grants().forEach(grant -> granted.put(grant.getId(), ended(grant, leaseEnd)));
        dealer.seize(lost, leaseEnd);
      } else if (event == 2) {
        dealer = new Dealer(dealer.save());
        seats.replaceAll(
            s -> new Seat(new Hand(s.hand().holder(), s.hand().save()), s.weight(), s.spareRate()));
      } else {
        answer(hand(chosen), now).forEach(grant -> granted.put(grant.getId(), grant));
      }
      rebalance(now);

      long held = seats.stream().mapToLong(seat -> worth(seat.hand(), Long.MAX_VALUE)).sum();
      assertThat(held + heldByLost + dealer.undealt(PLAN, 0).orElseThrow()).isEqualTo(90_000);
    }

    assertNoOverlap(List.copyOf(granted.values()));
  }

  private static void assertNoOverlap(List<Grant> grants) {
    Map<Integer, Long> heldUntil = new HashMap<>();
    List<Integer> heldTwice = new ArrayList<>();
    for (Grant grant : grants.stream().sorted(Comparator.comparingLong(Grant::getId)).toList()) {
      for (int card : grant.getCardsList()) {
        if (grant.getFromNanos() < heldUntil.getOrDefault(card, 0L)) {
          heldTwice.add(card);
        }
        heldUntil.merge(card, grant.getUntilNanos(), Math::max);
      }
    }
    assertThat(heldTwice).isEmpty();
  }

  private void start(int agents) {
    dealer = new Dealer(Dealer.forAgents(agents));
    List<Hand> hands = Stream.generate(() -> seat(1, NO_LIMIT)).limit(agents).toList();
    dealer.dealAfresh(hands, seats, PLAN);
  }

  private Hand seat(double weight, double spareRate) {
    Hand hand = new Hand(holders++, HandRecord.getDefaultInstance());
    seats.add(new Seat(hand, weight, spareRate));
    return hand;
  }

  private Hand hand(int seat) {
    return seats.get(seat).hand();
  }

  private void rebalance(long now) {
    dealer.rebalance(seats, List.of(), PLAN, now, hand -> {});
  }

  /** Returns the recalled grants as an agent does that hears of the recall at this instant. */
  private List<Grant> answer(Hand hand, long now) {
    List<Grant> returned =
        hand.grants().stream()
            .filter(Grant::hasUntilNanos)
            .map(grant -> ended(grant, Math.max(now, grant.getUntilNanos())))
            .toList();
    for (Grant grant : returned) {
      dealer.takeBack(
          hand,
          ReturnedGrant.newBuilder()
              .setId(grant.getId())
              .setUntilNanos(grant.getUntilNanos())
              .build());
    }
    return returned;
  }

  private static Grant ended(Grant grant, long until) {
    return grant.toBuilder().setUntilNanos(until).build();
  }

  private long worth(Hand hand, long until) {
    return hand.worth(PLAN, dealer.deck(), until).get(0);
  }

  private static List<Integer> cards(Hand hand) {
    return hand.grants().stream().flatMap(grant -> grant.getCardsList().stream()).toList();
  }
}
