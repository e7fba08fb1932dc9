package io.loadctl.agent.holder;

import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderDelta;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.malformed.Malformation;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/**
 * Which stamps one send loop's senders have settled, and the exceptions among them that no report
 * has taken yet. Its {@link SendCounters} guards it.
 */
final class SentSequences {
  /** Breaks are rare, but a soak may renew its connections for days. */
  static final int MAX_RENEWALS = 50_000;

  /** The corners that a send loop's due times may have in all, and that each sender may have. */
  private static final int CORNERS = 512;

  private static final int LEAST_CORNERS = 8;

  private final int firstSender;
  private final DueTimeLine[] dueTimes;
  private final long[] settled;
  private final SelectedSequenceLists selected;
  private final Map<Integer, Unreported> unreported = new TreeMap<>();
  private int renewals;

  /** One sender's delta, and the last sequence in each of its lists. */
  private static final class Unreported {
    final SenderDelta.Builder delta = SenderDelta.newBuilder();
    long failedUntil;
    long unknownUntil;
    long partlyRefusedUntil;
    long disconnect;
    long malformed;
    long mixedRequestUntil;
  }

  SentSequences(RunSpec spec, int firstSender, int senders) {
    selected = new SelectedSequenceLists(spec, senders);
    this.firstSender = firstSender;
    settled = new long[senders];
    dueTimes = new DueTimeLine[senders];
    Arrays.setAll(dueTimes, sender -> new DueTimeLine(Math.max(LEAST_CORNERS, CORNERS / senders)));
  }

  void numbered(int sender, Batch batch) {
    dueTimes[sender - firstSender].add(batch);
    selected.add(sender - firstSender, batch);
  }

  /** Only a final report has them, so that heartbeats stay small. */
  void addDueTimesTo(SenderLedger.Builder ledger) {
    for (DueTimeLine line : dueTimes) {
      ledger.addDueTimes(line.toProto());
    }
  }

  void settled(int sender, long below) {
    settled[sender - firstSender] = below;
  }

  void failed(int sender, long from, long until) {
    Unreported own = of(sender);
    int last = own.delta.getFailedCount() - 1;
    if (last >= 0 && own.failedUntil == from) {
      own.delta.setFailed(last, own.delta.getFailed(last) + until - from);
    } else {
      own.delta.addFailed(from - own.failedUntil).addFailed(until - from);
    }
    own.failedUntil = until;
  }

  void unknown(int sender, long from, long until) {
    Unreported own = of(sender);
    own.delta.addUnknown(from - own.unknownUntil).addUnknown(until - from);
    own.unknownUntil = until;
  }

  void partlyRefused(int sender, long from, long until, long refused) {
    Unreported own = of(sender);
    own.delta
        .addPartlyRefused(from - own.partlyRefusedUntil)
        .addPartlyRefused(until - from)
        .addRefusals(refused);
    own.partlyRefusedUntil = until;
  }

  void malformed(int sender, long sequence, Malformation kind) {
    Unreported own = of(sender);
    own.delta.addMalformed(sequence - own.malformed).addMalformedKinds(kind.bit());
    own.malformed = sequence;
  }

  /** These were sent in a request that had malformed messages of these kinds. */
  void mixedRequest(int sender, long from, long until, int kinds) {
    Unreported own = of(sender);
    own.delta
        .addMixedRequests(from - own.mixedRequestUntil)
        .addMixedRequests(until - from)
        .addMixedRequestKinds(kinds);
    own.mixedRequestUntil = until;
  }

  void disconnected(int sender, long sequence, boolean renewal) {
    if (renewal && renewals <= MAX_RENEWALS) {
      renewals++;
    }
    if (!renewal || renewals <= MAX_RENEWALS) {
      Unreported own = of(sender);
      own.delta.addDisconnects(sequence - own.disconnect);
      own.disconnect = sequence;
    }
  }

  /** Send loops are added in the order of their senders. Each exception is given only once. */
  void moveTo(SenderLedger.Builder ledger, LedgerDelta.Builder delta, boolean complete) {
    selected.moveTo(sender -> of(firstSender + sender).delta, complete);
    for (long below : settled) {
      ledger.addSettled(below);
    }
    ledger.setOmitsRenewals(ledger.getOmitsRenewals() || renewals > MAX_RENEWALS);
    unreported.forEach((sender, own) -> delta.addSenders(own.delta.setSender(sender)));
    unreported.clear();
  }

  private Unreported of(int sender) {
    return unreported.computeIfAbsent(sender, unused -> new Unreported());
  }
}
