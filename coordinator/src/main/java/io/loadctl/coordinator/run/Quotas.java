package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Dealer;
import io.loadctl.coordinator.quota.Hand;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.DealerRecord;
import io.loadctl.proto.v1.LossRecord;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.proto.v1.RunRecord;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** What the comings and goings of a run's holders mean for its cards. */
final class Quotas {
  /** Cards that nobody had room for are offered this often, as other runs may have ended. */
  private static final long RETRY_NANOS = 1_000_000_000;

  private final Journal journal;
  private final Roster roster;
  private final Dealer dealer;
  private final ToDoubleFunction<String> spareRate;
  private Plan plan;
  private boolean unsettled = true;
  private long retryNanos;

  Quotas(Journal journal, Roster roster, ToDoubleFunction<String> spareRate) {
    this.journal = journal;
    this.roster = roster;
    this.spareRate = spareRate;
    this.dealer = new Dealer(journal.state.getDealer());
    this.plan = new Plan(journal.state.getSpec(), journal.state.getRateChangesList());
  }

  DealerRecord save() {
    return dealer.save();
  }

  Plan plan() {
    return plan;
  }

  double rateOf(Holder holder) {
    return holder.hasEnded() ? 0 : dealer.rateOf(holder.hand, plan);
  }

  /** Only before the start, when no agent has seen a grant. */
  void dealAfresh(List<Holder> holders) {
    dealer.dealAfresh(hands(roster.all()), seats(holders), plan);
  }

  /** Has the deal looked at again. */
  void unsettle() {
    unsettled = true;
  }

  void change(RateChange change) {
    journal.state.addRateChanges(change);
    plan = new Plan(journal.state.getSpec(), journal.state.getRateChangesList());
    journal.decide();
    unsettle();
  }

  void takeBack(Holder holder, List<ReturnedGrant> returned) {
    for (ReturnedGrant grant : returned) {
      unsettled |= dealer.takeBack(holder.hand, grant);
    }
  }

  /** Frees the cards of a holder that has ended before its time. */
  void release(Holder holder, long now) {
    dealer.seize(holder.hand, journal.elapsed(now) + margin(holder));
    unsettle();
  }

  /** Gives up on a holder whose lease ended at this instant. What it held until then is unknown. */
  void lose(Holder holder, long leaseEnd) {
    RunRecord.Builder run = journal.state;
    long free = run.hasStartNanos() ? Math.max(0, journal.elapsed(leaseEnd) + margin(holder)) : 0;
    // It may have missed whatever was decided after it was last heard.
    long heard = journal.elapsed(holder.heardNanos());
    boolean knewTheStop = run.hasStopNanos() && run.getStopNanos() < heard;
    long until = knewTheStop ? run.getStopNanos() : free;
    List<Long> asPlanned = holder.hand.worth(plan, dealer.deck(), until);
    List<Long> asKnown = holder.hand.worth(plan.knownBefore(heard), dealer.deck(), until);
    LossRecord.Builder loss = LossRecord.newBuilder().setUntilNanos(until);
    IntStream.range(0, plan.streams())
        .mapToLong(s -> run.hasStartNanos() ? Math.max(asPlanned.get(s), asKnown.get(s)) : 0)
        .forEach(loss::addHeld);
    holder.lose(loss.build());
    dealer.seize(holder.hand, free);
    journal.decide();
    unsettle();
  }

  /** Moves cards, if anything has changed since the last time. */
  void settle(long now) {
    if (!unsettled && !(dealer.hasFreeCards() && now >= retryNanos)) {
      return;
    }
    unsettled = false;
    retryNanos = now + RETRY_NANOS;
    long elapsed = journal.elapsed(now);
    long soon = Math.max(0, elapsed + Dealer.LEAD_NANOS);
    List<Holder> leaving = roster.where(holder -> holder.isLeaving() && !holder.hasEnded());
    for (Holder holder : leaving) {
      if (!plan.canMoveCards()) {
        journal.decideIf(holder.stopAt(soon));
      } else if (holder.hand.grants().isEmpty()) {
        journal.decideIf(holder.stopAt(holder.hand.returnedUntil()));
      } else {
        journal.decideIf(holder.hand.recall(soon));
      }
    }
    List<Holder> available = roster.where(Holder::isAvailable);
    if (plan.canMoveCards()) {
      dealer.rebalance(seats(available), hands(leaving), plan, elapsed, hand -> journal.decide());
    } else if (!plan.isAnyShared()) {
      available.forEach(holder -> journal.decideIf(dealer.admit(holder.hand, soon)));
    }
  }

  /** Covers the error of the holder's clock, and the time for others to hear of their new cards. */
  private long margin(Holder holder) {
    long lease = journal.state.getLeaseNanos();
    return Dealer.LEAD_NANOS + Math.min(lease, holder.clockUncertaintyNanos()) + lease / 1000;
  }

  private List<Dealer.Seat> seats(List<Holder> holders) {
    return holders.stream()
        .map(h -> new Dealer.Seat(h.hand, h.weight(), spareRate.applyAsDouble(h.incarnation())))
        .toList();
  }

  private static List<Hand> hands(List<Holder> holders) {
    return holders.stream().map(holder -> holder.hand).toList();
  }
}
