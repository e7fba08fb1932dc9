package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.report.Phrases;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.traffic.ledger.Ledger;
import io.loadctl.traffic.profile.Profile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Sees a count at the rate max to its end. Its cards cannot move, since time does not say which
 * messages have gone. So a holder that ends early reports exactly what it left, and another agent
 * gets a second holder for just that, even if its first has finished.
 */
record StandIns(RunData data, Participants participants, Quotas quotas) {

  /** Call it with the final report, while the holder still has its hand. */
  void handOver(Participant giver, List<Remainder> reported, long now) {
    if (RunState.of(data.state) != RunState.RUNNING
        || data.state.hasStopNanos()
        || participants.isFull()) {
      return;
    }
    List<Remainder> left = new ArrayList<>();
    Plan plan = quotas.plan();
    for (int stream : plan.sharedCountsAtMax()) {
      if (data.elapsed(now) < plan.profile(stream).durationNanos()) {
        List<Remainder> own = reported.stream().filter(rest -> rest.getStream() == stream).toList();
        // A holder that began nothing may not even have heard of its grants.
        boolean untouched = own.isEmpty() && giver.ledger(stream).planned() == 0;
        left.addAll(untouched ? giver.hand.asRemainders(stream, quotas.deck()) : own);
      }
    }
    long messages = left.stream().mapToLong(plan::worth).sum();
    Optional<Participant> taker = messages == 0 ? Optional.empty() : taker(giver);
    if (taker.isPresent()) {
      Participant standIn =
          participants.add(data.newHolder(taker.get().asMember(), now).setStandsIn(true).build());
      quotas.grant(standIn, left, now);
      data.addEvent(
          now,
          "agent "
              + standIn.agent()
              + " takes over the "
              + Phrases.count(messages, "message")
              + " that agent "
              + giver.agent()
              + " left");
    }
  }

  /**
   * Among the agents that are connected and have had no trouble, the one with the fewest holders.
   */
  private Optional<Participant> taker(Participant giver) {
    return participants.where(Participant::isPresent).stream()
        .filter(h -> !h.incarnation().equals(giver.incarnation()))
        .filter(
            h ->
                participants.of(h.incarnation()).stream()
                    .allMatch(own -> own.isPresent() || own.isPreparing()))
        .filter(h -> h.isAvailable() || quotas.isConnected(h))
        .min(Comparator.comparingInt(h -> participants.of(h.incarnation()).size()));
  }

  /** Why the run must fail, if it ends without reaching a count. */
  Optional<String> shortfall() {
    Plan plan = quotas.plan();
    long missing = 0;
    for (int stream = 0; stream < plan.streams(); stream++) {
      Profile profile = plan.profile(stream);
      if (profile.isPaced()
          || profile.durationNanos() != Profile.ENDLESS
          || profile.total() == Profile.ENDLESS) {
        continue;
      }
      for (Participant holder :
          plan.isShared(stream) ? List.<Participant>of() : participants.all()) {
        missing +=
            holder.ledger(stream).planned() > 0 ? profile.total() - attempted(holder, stream) : 0;
      }
      missing += plan.isShared(stream) ? profile.total() - attempted(stream) : 0;
    }
    if (missing <= 0) {
      return Optional.empty();
    }
    String why = participants.any(h -> !h.isPresent()) ? participants.absences() : "";
    return Optional.of(
        "the count was not reached: "
            + Phrases.count(missing, "message")
            + " not known to be sent"
            + (why.isEmpty() ? "" : ", as " + why));
  }

  private long attempted(int stream) {
    return participants.all().stream().mapToLong(holder -> attempted(holder, stream)).sum();
  }

  private static long attempted(Participant holder, int stream) {
    Ledger ledger = holder.ledger(stream);
    return ledger.sent() + ledger.failed() + ledger.unknown();
  }
}
