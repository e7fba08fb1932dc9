package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.HolderSequences;
import io.loadctl.proto.v1.Outage;
import io.loadctl.proto.v1.SendingMark;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the memory for one place's gaps flat. When they outgrow their budget, the older half is
 * kept only as counts: first by the leader, and then by the observers. An outage is one gap however
 * long it lasts, so only steady loss, or a selector of priorities, ever gets there.
 */
final class GapMemory {
  private static final long ALWAYS_KEPT_NANOS = Duration.ofMinutes(10).toNanos();

  /** By then the counts are in a saved record, so the next leader will not ask for those gaps. */
  private static final long SAVED_NANOS = Duration.ofMinutes(1).toNanos();

  private final ObservedPlace place;
  private final long budgetBytes;
  private List<HolderSequences> ordered;
  private long forgotNanos;

  /** Where the older half ends. */
  private @Nullable SendingMark middle;

  GapMemory(ObservedPlace place, long budgetBytes) {
    this.place = place;
    this.budgetBytes = budgetBytes;
    this.ordered = place.seen.forgotten().getBelowList();
  }

  /** Returns true if it has just forgotten some. */
  boolean forgetIfFull(SendingMark checked, List<Holder> holders, long nowNanos) {
    if (nowNanos - forgotNanos >= SAVED_NANOS) {
      ordered = place.seen.forgotten().getBelowList();
    }
    // A sink that gets only a share of the messages has gaps where the leader has none.
    long bytes = place.seen.gapBytes();
    for (ObserverState observer : place.observers()) {
      bytes = Math.max(bytes, observer.isGone(nowNanos) ? 0 : observer.totals.getGapBytes());
    }
    if (middle == null || middle.getSettledCount() == 0 || bytes < budgetBytes / 2) {
      middle = checked;
    } else if (bytes > budgetBytes
        && nowNanos - middle.getNanos() >= ALWAYS_KEPT_NANOS
        && !needsEveryGap(holders)) {
      place.seen.forgetBelow(middle.getSettledList(), holders);
      middle = checked;
      forgotNanos = nowNanos;
      return true;
    }
    return false;
  }

  /** Under a selector of priorities, only the gaps say what a partly refused request held. */
  private boolean needsEveryGap(List<Holder> holders) {
    return place.named.expectation().isByPriority()
        && holders.stream()
            .map(Holder::stamps)
            .anyMatch(
                sent ->
                    IntStream.range(0, sent.senders())
                        .anyMatch(sender -> !sent.partlyRefused(sender).isEmpty()));
  }

  /** What the observers may forget. */
  List<HolderSequences> orderedFloors() {
    return ordered;
  }

  /** Takes out of a place's figures those that come from the single gaps. */
  static void omitForgotten(Delivery.Builder delivery, boolean last) {
    if (!last) {
      delivery.clearLost();
      return;
    }
    delivery
        .clearMissing()
        .clearMissingRanges()
        .clearMissingAtDisconnects()
        .clearMissingByAgent()
        .clearLostWithMalformed()
        .clearWaitedS()
        .addNotes("the older gaps were kept only as counts, so missing messages are not listed");
    delivery.getOutagesBuilderList().forEach(Outage.Builder::clearLost);
  }
}
