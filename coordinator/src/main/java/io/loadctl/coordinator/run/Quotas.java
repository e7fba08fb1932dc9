package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Dealer;
import io.loadctl.coordinator.quota.Hand;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.DealerRecord;
import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.LossRecord;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.proto.v1.RunRecord;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the comings and goings of a run's holders mean for its cards. */
final class Quotas {
  /** Cards that nobody had room for are offered this often, as other runs may have ended. */
  private static final long RETRY_NANOS = 1_000_000_000;

  private final RunData data;
  private final Participants participants;
  private final Dealer dealer;
  private final ToDoubleFunction<String> spareRate;
  private Plan plan;
  private boolean unsettled = true;
  private long retryNanos;

  Quotas(RunData data, Participants participants, ToDoubleFunction<String> spareRate) {
    this.data = data;
    this.participants = participants;
    this.spareRate = spareRate;
    this.dealer = new Dealer(data.state.getDealer());
    this.plan = new Plan(data.state.getSpec(), data.state.getRateChangesList());
  }

  DealerRecord save() {
    return dealer.save();
  }

  Plan plan() {
    return plan;
  }

  Deck deck() {
    return dealer.deck();
  }

  /** For a holder that has ended: an agent that is away has no rate to spare. */
  boolean isConnected(Participant participant) {
    return spareRate.applyAsDouble(participant.incarnation()) > 0;
  }

  void grant(Participant standIn, List<Remainder> remainders, long now) {
    dealer.grantRemainders(standIn.hand, remainders, Math.max(0, data.elapsed(now)));
  }

  double rateOf(Participant participant) {
    return participant.hasEnded() ? 0 : dealer.rateOf(participant.hand, plan);
  }

  /** Only before the start, when no agent has seen a grant. */
  void dealAfresh(List<Participant> participants) {
    dealer.dealAfresh(hands(this.participants.all()), seats(participants), plan);
  }

  /** Has the deal looked at again. */
  void requestRebalance() {
    unsettled = true;
  }

  void change(RateChange change) {
    data.state.addRateChanges(change);
    plan = new Plan(data.state.getSpec(), data.state.getRateChangesList());
    data.markChanged();
    requestRebalance();
  }

  void takeBack(Participant participant, List<ReturnedGrant> returned) {
    for (ReturnedGrant grant : returned) {
      unsettled |= dealer.takeBack(participant.hand, grant);
    }
  }

  /** Frees the cards of a holder that has ended before its time. */
  void release(Participant participant, long now) {
    long free = data.elapsed(now) + margin(participant);
    if (data.state.hasStartNanos()) {
      participant.dealt(participant.hand.worth(plan, dealer.deck(), free));
    }
    dealer.seize(participant.hand, free);
    requestRebalance();
  }

  /** Gives up on a holder whose lease ended at this instant. What it held until then is unknown. */
  void lose(Participant participant, long leaseEnd) {
    RunRecord.Builder run = data.state;
    long free = run.hasStartNanos() ? Math.max(0, data.elapsed(leaseEnd) + margin(participant)) : 0;
    // Orders may have been lost while its heartbeats still came, so only what it confirmed counts.
    HolderReport report = participant.report();
    long until = report.hasStopNanos() ? Math.min(free, report.getStopNanos()) : free;
    List<List<Long>> worths =
        plansItMayFollow(participant).stream()
            .map(possible -> participant.hand.worth(possible, dealer.deck(), until))
            .toList();
    LossRecord.Builder loss = LossRecord.newBuilder().setUntilNanos(until);
    IntStream.range(0, plan.streams())
        .mapToLong(s -> worths.stream().mapToLong(worth -> worth.get(s)).max().orElseThrow())
        .forEach(held -> loss.addHeld(run.hasStartNanos() ? held : 0));
    participant.lose(loss.build());
    participant.dealt(loss.getHeldList());
    dealer.seize(participant.hand, free);
    data.markChanged();
    requestRebalance();
  }

  /**
   * What a silent holder was to send until now, so that the plan does not shrink with its counts.
   */
  LossRecord provisionalLoss(Participant participant, long now) {
    RunRecord.Builder run = data.state;
    long elapsed = Math.max(0, data.elapsed(now));
    long until = run.hasStopNanos() ? Math.min(elapsed, run.getStopNanos()) : elapsed;
    return LossRecord.newBuilder()
        .setProvisional(true)
        .setUntilNanos(until)
        .addAllHeld(
            run.hasStartNanos()
                ? participant.hand.worth(plan, dealer.deck(), until)
                : Collections.nCopies(plan.streams(), 0L))
        .build();
  }

  /**
   * The current plan, and the plan before each change of the rate that the holder may have missed.
   */
  private List<Plan> plansItMayFollow(Participant participant) {
    HolderReport report = participant.report();
    Stream<RateChange> unconfirmed =
        data.state.getRateChangesList().stream().skip(report.getRateChanges());
    return Stream.concat(
            Stream.of(plan), unconfirmed.map(change -> plan.knownBefore(change.getFromNanos())))
        .toList();
  }

  /** Moves cards, if anything has changed since the last time. */
  void rebalance(long now) {
    if (!unsettled && !(dealer.hasFreeCards() && now >= retryNanos)) {
      return;
    }
    unsettled = false;
    retryNanos = now + RETRY_NANOS;
    long elapsed = data.elapsed(now);
    long soon = Math.max(0, elapsed + Dealer.LEAD_NANOS);
    List<Participant> leaving =
        participants.where(participant -> participant.isLeaving() && !participant.hasEnded());
    for (Participant participant : leaving) {
      if (!plan.canMoveCards()) {
        data.markChangedIf(participant.stopAt(soon));
      } else if (participant.hand.grants().isEmpty()) {
        data.markChangedIf(participant.stopAt(participant.hand.returnedUntil()));
      } else {
        data.markChangedIf(participant.hand.recall(soon));
      }
    }
    List<Participant> available = participants.where(Participant::isAvailable);
    if (plan.canMoveCards()) {
      dealer.rebalance(seats(available), hands(leaving), plan, elapsed, hand -> data.markChanged());
    } else if (!plan.isAnyShared()) {
      available.forEach(participant -> data.markChangedIf(dealer.admit(participant.hand, soon)));
    }
  }

  /** Covers the error of the holder's clock, and the time for others to hear of their new cards. */
  private long margin(Participant participant) {
    long lease = data.state.getLeaseNanos();
    return Dealer.LEAD_NANOS + Math.min(lease, participant.clockUncertaintyNanos()) + lease / 1000;
  }

  private List<Dealer.Seat> seats(List<Participant> participants) {
    return participants.stream()
        .map(h -> new Dealer.Seat(h.hand, h.weight(), spareRate.applyAsDouble(h.incarnation())))
        .toList();
  }

  private static List<Hand> hands(List<Participant> participants) {
    return participants.stream().map(participant -> participant.hand).toList();
  }
}
