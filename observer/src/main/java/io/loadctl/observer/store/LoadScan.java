package io.loadctl.observer.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.observer.Intake;
import io.loadctl.observer.Tally;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/**
 * Reads one run's load from a store into an intake. Every scan gives all hits again, so what an
 * earlier scan has passed on is left out: it would count as a duplicate.
 */
final class LoadScan {
  /** What one scan read: the store's hits, and the stamps of the run's good load in them. */
  record Totals(long hits, Map<Tally.SenderPriority, Long> stamps) {}

  private record Identity(long sender, long sequence) {}

  private final long runKey;
  private final Intake intake;
  private final StampScanner stamp = new StampScanner();
  private final Map<Long, Roaring64NavigableMap> earlierScans = new HashMap<>();
  private final Map<Long, Roaring64NavigableMap> thisScan = new HashMap<>();
  private long hits;
  private Map<Tally.SenderPriority, Long> stamps = new HashMap<>();

  LoadScan(long runKey, Intake intake) {
    this.runKey = runKey;
    this.intake = intake;
  }

  Totals scan(Store store, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    thisScan.forEach((sender, sequences) -> of(earlierScans, sender).or(sequences));
    thisScan.clear();
    hits = 0;
    stamps = new HashMap<>();
    store.scan(Stamps.loadWord(runKey), since, patience, this::take);
    return new Totals(hits, stamps);
  }

  /** A record may hold several messages, and one message's stamp in several of its fields. */
  private void take(Store.Hit hit) {
    byte[] text = hit.text().getBytes(UTF_8);
    Set<Identity> found = new HashSet<>();
    for (int to = text.length; stamp.scan(text, 0, to); to = stamp.start()) {
      if (stamp.runKey() == runKey && !stamp.marker()) {
        boolean first =
            found.add(new Identity((long) stamp.holder() << 32 | stamp.sender(), stamp.sequence()));
        if (first && stamp.malformation() == null) {
          stamps.merge(new Tally.SenderPriority(stamp.sender(), stamp.priority()), 1L, Long::sum);
        }
      }
    }
    hits++;

    if (found.stream().allMatch(each -> of(earlierScans, each.sender).contains(each.sequence))) {
      return;
    }
    found.forEach(each -> of(thisScan, each.sender).addLong(each.sequence));
    intake.begin();
    hit.giveTo(intake);
    intake.end(0);
  }

  private static Roaring64NavigableMap of(Map<Long, Roaring64NavigableMap> sets, long sender) {
    return sets.computeIfAbsent(sender, first -> new Roaring64NavigableMap());
  }
}
