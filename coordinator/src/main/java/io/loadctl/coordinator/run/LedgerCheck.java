package io.loadctl.coordinator.run;

import com.google.errorprone.annotations.FormatMethod;
import io.loadctl.coordinator.quota.Dealer;
import io.loadctl.coordinator.quota.Hand;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HandRecord;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.MalformedCounters;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.traffic.ledger.Ledger;
import io.loadctl.traffic.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;

/**
 * Checks a finished run's ledger against sums that were made apart from it. In the report, what a
 * lost agent held and what nobody held are remainders, so the totals alone would always balance.
 *
 * <p>The agents count messages, and the dealer only computes what cards are worth. The two must
 * agree, and the dealer's parts must add up to the plan. A mismatch is a fault of loadctl.
 */
final class LedgerCheck {
  private static final int MAX_SENTENCES = 10;

  private final RunRecord run;
  private final Plan plan;
  private final List<String> mismatches = new ArrayList<>();

  private LedgerCheck(RunRecord run, Plan plan) {
    this.run = run;
    this.plan = plan;
  }

  /** One sentence for each; {@code reported} is by holder. */
  static List<String> mismatches(RunRecord run, Plan plan, List<SentStamps> reported) {
    LedgerCheck check = new LedgerCheck(run, plan);
    for (int holder = 0; holder < run.getHoldersCount(); holder++) {
      check.checkCounters(run.getHolders(holder), reported.get(holder));
    }
    // A stop or a new rate reaches each agent at another time, so no arithmetic is exact then.
    if (run.hasStartNanos() && !run.hasStopNanos() && run.getRateChangesCount() == 0) {
      for (int stream = 0; stream < plan.streams(); stream++) {
        if (plan.isShared(stream)) {
          check.checkShares(stream, reported);
        }
      }
    }
    return check.mismatches.stream().limit(MAX_SENTENCES).toList();
  }

  private void checkCounters(HolderRecord holder, SentStamps reported) {
    boolean last = Participant.isFinal(holder.getReport().getPhase());
    long sent = 0;
    for (int stream = 0; stream < plan.streams(); stream++) {
      Ledger ledger = reported.ledger(stream);
      sent += ledger.sent();
      if (ledger.unsettled() < 0 || (last && ledger.unsettled() > 0)) {
        add(
            "agent %s planned %,d messages%s and accounts for %,d",
            holder.getAgent(), ledger.planned(), of(stream), ledger.planned() - ledger.unsettled());
      }
    }
    for (MalformedCounters malformed : reported.malformedCounters()) {
      sent -= malformed.getKindsMap().values().stream().mapToLong(Counters::getSent).sum();
    }
    boolean listsAll = last && !holder.getReport().getFailsRun() && reported.doubt().isEmpty();
    if (run.getSpec().getVerifyCount() > 0 && listsAll && reported.count() != sent) {
      add(
          "agent %s counts %,d messages as sent and lists the stamps of %,d",
          holder.getAgent(), sent, reported.count());
    }
  }

  private void checkShares(int stream, List<SentStamps> reported) {
    Profile profile = plan.profile(stream);
    long planned = reported.stream().mapToLong(holder -> holder.ledger(stream).planned()).sum();
    if (planned > profile.total()) {
      add(
          "the agents planned %,d messages%s, and the plan has %,d",
          planned, of(stream), profile.total());
    }
    OptionalLong undealt =
        profile.isPaced()
            ? new Dealer(run.getDealer()).undealt(plan, stream)
            : OptionalLong.empty();
    if (undealt.isEmpty()) {
      return;
    }
    long accounted = undealt.getAsLong();
    for (int number = 0; number < run.getHoldersCount(); number++) {
      HolderRecord holder = run.getHolders(number);
      long dealt =
          holder.getDealtCount() > 0
              ? holder.getDealt(stream)
              : new Hand(number, holder.getHand())
                  .worth(plan, run.getDealer().getDeck(), Long.MAX_VALUE)
                  .get(stream);
      long own = reported.get(number).ledger(stream).planned();
      if (own > dealt || (own < dealt && wasUndisturbed(number, holder))) {
        add(
            "agent %s planned %,d messages%s and was dealt %,d",
            holder.getAgent(), own, of(stream), dealt);
      }
      accounted += dealt;
    }
    if (accounted != profile.total()) {
      add(
          "the shares%s add up to %,d messages, and the plan has %,d",
          of(stream), accounted, profile.total());
    }
  }

  /** Any other holder may have ended before it heard of a grant. */
  private boolean wasUndisturbed(int number, HolderRecord holder) {
    HandRecord hand = holder.getHand();
    return holder.getReport().getPhase() == HolderPhase.HOLDER_PHASE_FINISHED
        && number < run.getDealer().getDeck().getColumns()
        && !holder.hasStopNanos()
        && hand.getGrantsCount() == 1
        && hand.getGrants(0).getFromNanos() == 0
        && !hand.getGrants(0).hasUntilNanos()
        && hand.getReturnedCount() + hand.getSpentCount() == 0;
  }

  private String of(int stream) {
    return plan.streams() == 1 ? "" : " of stream " + run.getSpec().getStreams(stream).getName();
  }

  @FormatMethod
  private void add(String format, Object... values) {
    mismatches.add(String.format(Locale.ROOT, format, values));
  }
}
