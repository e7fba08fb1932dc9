package io.loadctl.observer.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/** Finds one run's markers in a store, each once. Only a hit with that run's stamp is a marker. */
public final class StoredMarkers {
  /** What to say where {@link #sawHitWithoutText} and no marker was found. */
  public static final String NO_TEXT =
      "a marker was found, but its stamp is not in the document's _source";

  /**
   * A marker, and when it was first seen. Both instants are on the clock that was given.
   *
   * @param seenNanos when the search that found it began, so that the search's own time is left out
   * @param gapNanos by how much that may be off: the time since the search before, or its own
   */
  public record Found(
      int holder,
      int sender,
      long number,
      long dueNanos,
      long seenNanos,
      long gapNanos,
      String text) {}

  /** Many more than a look at the recent times can find again. */
  private static final int KNOWN_IN_A_LONG_RUN = 10_000;

  private final Store store;
  private final long runKey;
  private final LongSupplier nowNanos;
  private final Set<String> knownIds = new LinkedHashSet<>();
  private final StampScanner stamp = new StampScanner();
  private final RecentWindow recent = new RecentWindow();
  private long polledNanos;
  private long count;
  private long markers;
  private boolean sawHitWithoutText;
  private boolean forgotSome;

  public StoredMarkers(Store store, String runId, LongSupplier nowNanos) {
    this.store = store;
    this.runKey = Stamps.runKey(runId);
    this.nowNanos = nowNanos;
    this.polledNanos = nowNanos.getAsLong();
  }

  /** The markers that have become visible since the last call. It reads hits only if any have. */
  public List<Found> findNew(Instant since, Duration patience)
      throws SearchException, InterruptedException {
    String word = Stamps.markerWord(runKey);
    long askedNanos = nowNanos.getAsLong();
    count = store.count(word, since, patience);
    long countedNanos = nowNanos.getAsLong();
    List<Store.Hit> hits = new ArrayList<>();
    if (count != knownIds.size()) {
      store.scanOthers(word, since, patience, knownIds, hits::add);
    }
    hits.removeIf(hit -> !knownIds.add(hit.id()));
    // If more were read than counted, some became visible only after the count.
    return knownIds.size() > count && !hits.isEmpty()
        ? take(hits, countedNanos, nowNanos.getAsLong())
        : take(hits, askedNanos, countedNanos);
  }

  /** The same, but a store that searches by time is asked only about the last seconds. */
  List<Found> findRecent(Instant since, Duration patience)
      throws SearchException, InterruptedException {
    if (!recent.isKnown()) {
      return findNew(since, patience);
    }
    long askedNanos = nowNanos.getAsLong();
    List<Store.Hit> hits = new ArrayList<>();
    store.scanBetween(
        Stamps.markerWord(runKey),
        recent.nextFromNanos(askedNanos),
        recent.untilNanos(askedNanos),
        patience,
        hits::add);
    hits.removeIf(hit -> !knownIds.add(hit.id()));
    while (knownIds.size() > KNOWN_IN_A_LONG_RUN) {
      knownIds.remove(knownIds.iterator().next());
      forgotSome = true;
    }
    return take(hits, askedNanos, nowNanos.getAsLong());
  }

  /** The last look, at all times. Once it has forgotten old ones, it cannot tell which are new. */
  List<Found> findRest(Instant since, Duration patience)
      throws SearchException, InterruptedException {
    if (forgotSome) {
      count = store.count(Stamps.markerWord(runKey), since, patience);
      return List.of();
    }
    return findNew(since, patience);
  }

  /** The times under which the store files this run's messages. */
  RecentWindow times() {
    return recent;
  }

  private List<Found> take(List<Store.Hit> hits, long askedNanos, long answeredNanos) {
    long gapNanos = Math.max(askedNanos - polledNanos, answeredNanos - askedNanos);
    polledNanos = askedNanos;
    List<Found> found = new ArrayList<>();
    for (Store.Hit hit : hits) {
      if (scanForMarker(hit)) {
        // Rounded up, so that what was due at the start is not taken for earlier.
        long dueNanos = stamp.dueMicros(askedNanos / 1_000) * 1_000 + 999;
        found.add(
            new Found(
                stamp.holder(),
                stamp.sender(),
                stamp.sequence(),
                dueNanos,
                askedNanos,
                gapNanos,
                hit.text()));
        hit.nanos().ifPresent(storedNanos -> recent.found(dueNanos, storedNanos));
      }
    }
    markers += found.size();
    return found;
  }

  private boolean scanForMarker(Store.Hit hit) {
    byte[] text = hit.text().getBytes(UTF_8);
    for (int to = text.length; stamp.scan(text, 0, to); to = stamp.start()) {
      if (stamp.marker() && stamp.runKey() == runKey) {
        return true;
      }
    }
    // Other text may share the word's letters; a hit whose searched fields are missing has none.
    sawHitWithoutText |= hit.text().length() <= "{}".length();
    return false;
  }

  long found() {
    return markers;
  }

  /** Whether the store found the word in a record, and did not give its text. */
  public boolean sawHitWithoutText() {
    return sawHitWithoutText;
  }

  /** Whether the last count was too low to hold all the markers that were found before. */
  boolean someAreGone() {
    return count < markers;
  }
}
