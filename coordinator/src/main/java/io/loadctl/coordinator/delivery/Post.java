package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.Place;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One place of one run: who looks there, and what they have seen. */
final class Post {
  final String entry;
  final Place place;
  final Seen seen = new Seen();
  final Columns columns = new Columns();

  private final String runId;
  private final Map<ObserverHello, Witness> witnesses = new LinkedHashMap<>();

  /** A search needs one observer, and another can do it all again. */
  private @Nullable Witness searcher;

  Post(String runId, String entry) {
    this.runId = runId;
    this.entry = entry;
    this.place = Place.parse(entry);
  }

  boolean isSearch() {
    return place instanceof Place.Search;
  }

  /** Takes on the observers that are connected and may look here. */
  void enlist(List<ObserverStream> streams, long nowNanos) {
    for (ObserverStream stream : streams) {
      ObserverHello hello = stream.hello();
      boolean live = nowNanos - stream.heardNanos() <= Witness.PATIENCE_NANOS;
      if (live && isWanted(hello, nowNanos)) {
        expect(hello, nowNanos);
      }
      Witness witness = witnesses.get(hello);
      if (witness != null) {
        witness.heardNanos = Math.max(witness.heardNanos, stream.heardNanos());
      }
    }
  }

  private boolean isWanted(ObserverHello hello, long nowNanos) {
    boolean client = hello.getRunId().equals(runId);
    boolean sink = hello.getRunId().isEmpty();
    if (!isSearch()) {
      return place.inClientOnly() ? client : sink;
    }
    if (searcher != null && searcher.isClient()) {
      return false;
    }
    return client || (sink && (searcher == null || searcher.isGone(nowNanos)));
  }

  void expect(ObserverHello hello, long nowNanos) {
    Witness witness = witnesses.computeIfAbsent(hello, first -> new Witness(hello, nowNanos));
    if (isSearch()) {
      searcher = witness;
    }
  }

  /** Those whose word counts. */
  Collection<Witness> witnesses() {
    return searcher == null ? witnesses.values() : List.of(searcher);
  }

  boolean isWatchedBy(ObserverHello hello) {
    return searcher == null ? witnesses.containsKey(hello) : searcher.hello.equals(hello);
  }

  void told(ObserverHello hello, Sightings sightings) throws IOException {
    Witness witness = witnesses.get(hello);
    if (witness == null || !isWatchedBy(hello)) {
      return;
    }
    for (SenderSightings sender : sightings.getSendersList()) {
      seen.add(sender);
    }
    sightings.getIntervalsList().forEach(witness::put);
    if (sightings.hasTotals()) {
      witness.totals = sightings.getTotals();
      if (witness.totals.getOverflowed()) {
        seen.overflow();
      }
    }
  }

  long sum(ToLongFunction<SightingTotals> figure) {
    return witnesses().stream().mapToLong(witness -> figure.applyAsLong(witness.totals)).sum();
  }

  Histogram latency() {
    Histogram micros = new Histogram(3);
    witnesses().forEach(witness -> Latencies.add(micros, witness.totals.getLatencyMicros()));
    return micros;
  }

  Optional<String> failure() {
    return witnesses().stream()
        .filter(witness -> !witness.totals.getFailure().isEmpty())
        .map(witness -> said(witness, witness.totals.getFailure()))
        .findFirst();
  }

  /** Whether there is no last word left to wait for. */
  boolean isClosed(long nowNanos) {
    return witnesses().stream().allMatch(w -> w.sawItThrough() || w.isGone(nowNanos));
  }

  /** Why a message that was not seen may have arrived all the same. */
  List<String> doubts(boolean last) {
    List<String> doubts = new ArrayList<>();
    for (Witness witness : witnesses()) {
      if (witness.missed || (last && !witness.sawItThrough())) {
        String fate = witness.totals.getLeaving() ? " was shut down" : " stopped reporting";
        doubts.add(witness.name() + fate + " before the end, so it may have missed messages");
      }
      if (witness.totals.getDrops() > 0) {
        String drops = String.format(Locale.ROOT, "%,d datagrams", witness.totals.getDrops());
        doubts.add(
            said(witness, drops + " were dropped at the sink's own socket, not by the pipeline"));
      }
      for (String doubt : List.of(witness.totals.getDoubt(), witness.totals.getFailure())) {
        if (!doubt.isEmpty()) {
          doubts.add(said(witness, doubt));
        }
      }
    }
    return doubts;
  }

  List<String> notes() {
    return witnesses().stream()
        .flatMap(witness -> witness.totals.getNotesList().stream().map(note -> said(witness, note)))
        .toList();
  }

  private static String said(Witness witness, String sentence) {
    return witness.isClient() ? sentence : witness.name() + ": " + sentence;
  }
}
