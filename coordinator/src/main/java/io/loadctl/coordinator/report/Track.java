package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.traffic.ledger.Ledger;
import java.util.List;

/** One holder's part of the timeline. It takes each second once, however often it is reported. */
public final class Track {
  private static final int MAX_INTERVALS = 120;

  final BoundedSeries planned;
  final BoundedSeries sent;
  private Ledger counted;
  private long nextSecond;

  public Track(HolderRecord record) {
    this.planned = new BoundedSeries(record.getPlanned(), MAX_INTERVALS, Long::sum);
    this.sent = new BoundedSeries(record.getSent(), MAX_INTERVALS, Long::sum);
    this.counted = Ledger.of(record.getCounted());
    this.nextSecond = record.getNextSecond();
  }

  public void saveTo(HolderRecord.Builder record) {
    record.setPlanned(planned.save()).setSent(sent.save());
    record.setCounted(counted.toCounters()).setNextSecond(nextSecond);
  }

  public long nextSecond() {
    return nextSecond;
  }

  public void take(List<HolderSecond> seconds, Timeline timeline) {
    for (HolderSecond second : seconds) {
      if (second.getSecond() >= nextSecond) {
        timeline.add(second);
        add(second.getSecond(), second.getCounters());
        nextSecond = second.getSecond() + 1;
      }
    }
  }

  Ledger counted() {
    return counted;
  }

  void add(long second, Counters counters) {
    planned.add(second, counters.getPlanned());
    sent.add(second, counters.getSent());
    counted = counted.plus(Ledger.of(counters));
  }
}
