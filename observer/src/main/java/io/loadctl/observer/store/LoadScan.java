package io.loadctl.observer.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.observer.Intake;
import io.loadctl.observer.Tally;
import io.loadctl.proto.v1.HolderSequences;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.stamp.SenderNumbers;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Reads one run's load from a store into an intake. Every scan gives all hits again, so what an
 * earlier scan has passed on is left out: it would count as a duplicate.
 */
final class LoadScan {
  /** What one scan read: the store's hits, and the stamps of the run's good load in them. */
  record Totals(long hits, Map<Tally.SenderPriority, Long> stamps) {}

  /** Some of a store's hits for a word. */
  @FunctionalInterface
  interface Search {
    void give(String word, Consumer<Store.Hit> hits) throws SearchException, InterruptedException;
  }

  private record Identity(long sender, long sequence) {}

  private final long runKey;
  private final Intake intake;
  private final StampScanner stamp = new StampScanner();
  private final Map<Long, Sequences> earlierScans = new HashMap<>();
  private final Map<Long, Sequences> thisScan = new HashMap<>();
  private long hits;

  LoadScan(long runKey, Intake intake) {
    this.runKey = runKey;
    this.intake = intake;
  }

  Totals scan(Store store, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    Map<Tally.SenderPriority, Long> stamps = new HashMap<>();
    scan(
        (word, found) -> store.scan(word, since, patience, found),
        (hit, good) -> stamps.merge(classOf(good), 1L, Long::sum));
    return new Totals(hits, stamps);
  }

  /** Gives the listener each stamp of the run's good load, whether or not it is new. */
  void scan(Search search, BiConsumer<Store.Hit, StampScanner> listener)
      throws SearchException, InterruptedException {
    thisScan.forEach((sender, sequences) -> of(earlierScans, sender).add(sequences));
    thisScan.clear();
    earlierScans.values().forEach(Sequences::compact);
    hits = 0;
    search.give(Stamps.loadWord(runKey), hit -> take(hit, listener));
  }

  /** From now on, all below these sequences count as passed on, which takes no memory. */
  void forgetBelow(List<HolderSequences> floors) {
    for (HolderSequences floor : floors) {
      for (int sender = 0; sender < floor.getBySenderCount(); sender++) {
        of(earlierScans, SenderNumbers.key(floor.getHolder(), sender))
            .add(0, floor.getBySender(sender));
      }
    }
  }

  static Tally.SenderPriority classOf(StampScanner stamp) {
    return new Tally.SenderPriority(stamp.sender(), stamp.priority());
  }

  /** A record may hold several messages, and one message's stamp in several of its fields. */
  private void take(Store.Hit hit, BiConsumer<Store.Hit, StampScanner> listener) {
    byte[] text = hit.text().getBytes(UTF_8);
    Set<Identity> found = new HashSet<>();
    for (int to = text.length; stamp.scan(text, 0, to); to = stamp.start()) {
      if (stamp.runKey() == runKey && !stamp.marker()) {
        boolean first =
            found.add(
                new Identity(SenderNumbers.key(stamp.holder(), stamp.sender()), stamp.sequence()));
        if (first && stamp.malformation() == null) {
          listener.accept(hit, stamp);
        }
      }
    }
    hits++;

    if (found.stream().allMatch(each -> of(earlierScans, each.sender).contains(each.sequence))) {
      return;
    }
    found.forEach(each -> of(thisScan, each.sender).add(each.sequence, each.sequence + 1));
    intake.begin();
    hit.giveTo(intake);
    intake.end(0);
  }

  private static Sequences of(Map<Long, Sequences> sets, long sender) {
    return sets.computeIfAbsent(sender, first -> new Sequences());
  }
}
