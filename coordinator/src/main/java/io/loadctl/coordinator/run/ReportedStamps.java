package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.HolderDelta;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.SenderLedger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Takes one holder's ledger deltas, each once, and keeps those that are not saved yet. For the
 * leader's thread.
 */
final class ReportedStamps {
  private final int holder;
  private final UnsentSequences unsent = new UnsentSequences();
  private final List<HolderDelta> unsaved = new ArrayList<>();
  private long nextDelta;

  ReportedStamps(int holder) {
    this.holder = holder;
  }

  long nextDelta() {
    return nextDelta;
  }

  long bytes() {
    return unsent.bytes();
  }

  void giveUp(String why) {
    unsent.giveUp(why);
  }

  /** Takes up the saved deltas, in any order and with repeats, that a record has counted. */
  void restore(List<LedgerDelta> saved, long counted, String agent) {
    saved.stream()
        .filter(delta -> delta.getNumber() < counted)
        .sorted(Comparator.comparingLong(LedgerDelta::getNumber))
        .forEach(this::takeIfNext);
    if (nextDelta < counted) {
      giveUp(
          "the list of the messages that failed on agent "
              + agent
              + " was lost with a coordinator");
      nextDelta = counted;
    }
  }

  /** Returns the ledger to keep in the record, in place of {@code kept}. */
  SenderLedger take(SenderLedger reported, SenderLedger kept, String agent) {
    for (LedgerDelta delta : reported.getDeltasList()) {
      if (delta.getNumber() > nextDelta) {
        giveUp("agent " + agent + " did not report all of its failed messages");
        nextDelta = delta.getNumber();
      }
      if (takeIfNext(delta) && unsent.problem().isEmpty()) {
        unsaved.add(HolderDelta.newBuilder().setHolder(holder).setDelta(delta).build());
      }
    }
    boolean partial = reported.getSettledCount() == 0 && reported.getDeltasCount() > 0;
    return partial ? kept : reported.toBuilder().clearDeltas().build();
  }

  private boolean takeIfNext(LedgerDelta delta) {
    if (delta.getNumber() != nextDelta) {
      return false;
    }
    unsent.add(delta);
    nextDelta++;
    return true;
  }

  List<HolderDelta> unsaved() {
    return unsaved;
  }

  void savedBelow(long number) {
    unsaved.removeIf(delta -> delta.getDelta().getNumber() < number);
  }

  UnsentSequences unsent() {
    return unsent;
  }

  SentStamps at(HolderReport report) {
    return new SentStamps(report, unsent);
  }
}
