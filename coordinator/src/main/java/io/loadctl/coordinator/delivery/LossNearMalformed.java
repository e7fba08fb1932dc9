package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.report.CollateralFinder;
import io.loadctl.coordinator.run.MalformedSequences;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MalformedCounters;
import io.loadctl.traffic.malformed.Malformation;
import java.util.HashMap;
import java.util.Map;

/** Finds the lost good messages that were in a request with a malformed one, or right after one. */
final class LossNearMalformed {
  // By the set of kinds, with a bit for each.
  private final Map<Integer, Long> sentInRequests = new HashMap<>();
  private final Map<Integer, Long> lostInRequests = new HashMap<>();
  private final Map<Integer, Long> sentAfter = new HashMap<>();
  private final Map<Integer, Long> lostAfter = new HashMap<>();

  private LossNearMalformed() {}

  /** For the final delivery of a place. */
  static void describe(Delivery.Builder delivery, ExpectedMessages expected, Progress run) {
    if (delivery.getLost() == 0 || delivery.getMalformedCount() == 0) {
      return;
    }
    LossNearMalformed near = new LossNearMalformed();
    run.holders().forEach(holder -> near.add(holder, expected));
    long sent = run.sent();
    long lost = delivery.getLost();
    new CollateralFinder(sent, lost, near.sentInRequests, near.lostInRequests)
        .find(CollateralFinder.IN_REQUEST)
        .or(
            () ->
                new CollateralFinder(sent, lost, near.sentAfter, near.lostAfter)
                    .find(CollateralFinder.AFTER))
        .ifPresent(delivery::setLostWithMalformed);
  }

  private void add(Holder holder, ExpectedMessages expected) {
    SentStamps stamps = holder.stamps();
    for (MalformedCounters loop : stamps.malformedCounters()) {
      loop.getGoodInRequestsMap()
          .forEach((kinds, good) -> sentInRequests.merge(kinds, good.getSent(), Long::sum));
      // One good message comes right after each malformed one.
      for (Malformation kind : Malformation.ALL) {
        Counters bad = loop.getKindsOrDefault(kind.label(), Counters.getDefaultInstance());
        sentAfter.merge(kind.bit(), bad.getSent(), Long::sum);
      }
    }
    expected.unseen(holder).forEach((sender, unseen) -> addGaps(stamps, sender, unseen));
  }

  private void addGaps(SentStamps stamps, int sender, UnseenSequences unseen) {
    MalformedSequences malformed = stamps.malformed(sender);
    long lastUntil = -1;
    int lastKinds = 0;
    for (SentStamps.Range sent : stamps.surelySent(sender)) {
      long from = unseen.next(sent.from());
      while (from < sent.until()) {
        long until = Math.min(unseen.endOfConsecutive(from), sent.until());
        malformed.countInRequests(from, until, lostInRequests);
        int kinds = 0;
        long start = from;
        while (start > 0 && malformed.kindAt(start - 1) != 0) {
          kinds |= malformed.kindAt(--start);
        }
        // A malformed message in the middle of a gap is not what began it.
        lastKinds = start == lastUntil ? lastKinds : kinds;
        lastUntil = until;
        lostAfter.merge(lastKinds, until - from, Long::sum);
        from = unseen.next(until);
      }
    }
  }
}
