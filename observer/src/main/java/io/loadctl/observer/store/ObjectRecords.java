package io.loadctl.observer.store;

import io.loadctl.observer.Intake;
import io.loadctl.observer.export.ReadBytes;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.store.StoredObjects;
import io.loadctl.protocols.store.StoredObjects.Entry;
import io.loadctl.protocols.transport.ServerText;
import io.loadctl.traffic.input.Durations;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Lists a store's objects again and again, and has each new one counted once. */
public final class ObjectRecords implements RecordStream {
  private static final Duration DEFAULT_POLL = Duration.ofSeconds(1);

  /** For how long after its date a shipper may upload an object. It bounds what is remembered. */
  private static final Duration LATEST_UPLOAD = Duration.ofDays(1);

  /** So many are read between two looks at whether to stop. */
  private static final int OBJECTS_PER_POLL = 64;

  /** An object that is not to be read again. */
  private record Known(String version, boolean hadLoad) {}

  private final StoredObjects objects;
  private final ObjectCounters counters;
  private final ReadBytes bytes;
  private final LongSupplier fleetNanos;
  private final long pollNanos;

  private final Queue<Entry> waiting = new ArrayDeque<>();
  private final Map<String, Known> known = new HashMap<>();
  private final TreeMap<String, String> problemsByName = new TreeMap<>();
  private Instant since;
  private boolean runHasEnded;
  private long listings;
  private long listedNanos;
  private long pauseNanos;
  private long longestGapNanos;

  /** Makes no request yet. Call {@link #withoutPresent} or {@link #rewind} first. */
  public ObjectRecords(
      StoredObjects objects,
      SearchSpec spec,
      Supplier<Intake> intakes,
      ReadBytes bytes,
      LongSupplier fleetNanos) {
    this.objects = objects;
    this.counters = new ObjectCounters(objects, intakes, bytes);
    this.bytes = bytes;
    this.fleetNanos = fleetNanos;
    this.pollNanos = listingInterval(spec).toNanos();
    this.since = now();
  }

  public static Duration listingInterval(SearchSpec spec) {
    return spec.hasPollS() ? Durations.ofSeconds(spec.getPollS()) : DEFAULT_POLL;
  }

  private Instant now() {
    return Instant.EPOCH.plusNanos(fleetNanos.getAsLong());
  }

  /** Leaves out the objects that are there now, before the run. A failure closes it. */
  public RecordStream withoutPresent() throws IOException {
    try {
      list().forEach((name, entry) -> known.put(name, new Known(entry.version(), false)));
      return this;
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  @Override
  public void rewind(Instant start) throws IOException {
    since = start;
    runHasEnded = true;
    queueNew(list());
  }

  @Override
  public Fetched poll() throws IOException {
    if (waiting.isEmpty()) {
      LockSupport.parkNanos(pauseNanos);
      Map<String, Entry> listed;
      try {
        listed = list();
      } catch (IOException e) {
        throw new Unavailable(String.valueOf(e.getMessage()), e);
      }
      queueNew(listed);
    }
    List<Entry> next = new ArrayList<>();
    while (next.size() < OBJECTS_PER_POLL && !waiting.isEmpty()) {
      next.add(waiting.remove());
    }
    counters.count(next).forEach(this::remember);
    return nothingLeft -> 0; // The counters have their own intakes.
  }

  private Map<String, Entry> list() throws IOException {
    Instant now = now();
    Instant dayAgo = now.minus(LATEST_UPLOAD);
    long askedNanos = System.nanoTime();
    Map<String, Entry> listed = new LinkedHashMap<>();
    objects.list(
        runHasEnded || since.isAfter(dayAgo) ? since : dayAgo,
        runHasEnded ? now.plus(LATEST_UPLOAD) : now,
        entry -> listed.put(entry.name(), entry));
    longestGapNanos = listings++ == 0 ? 0 : Math.max(longestGapNanos, askedNanos - listedNanos);
    listedNanos = askedNanos;
    pauseNanos = pollNanos;
    return listed;
  }

  private void queueNew(Map<String, Entry> listed) throws IOException {
    known.keySet().retainAll(listed.keySet());
    for (Entry entry : listed.values()) {
      Known before = known.get(entry.name());
      if (before != null && before.version().equals(entry.version())) {
        continue;
      }
      if (before != null && before.hadLoad()) {
        throw new IOException(
            ServerText.clean(entry.name())
                + " was replaced after its messages were counted; give each upload a key of its own, or check with loadctl verify when the uploads have ended");
      }
      waiting.add(entry);
    }
    bytes.expect(bytes.read() + waiting.stream().mapToLong(Entry::bytes).sum());
  }

  /** An object is tried again only if none of it was read, as its messages would count twice. */
  private void remember(ObjectCounters.Outcome outcome) {
    String name = outcome.entry().name();
    if (outcome.opened()) {
      known.put(name, new Known(outcome.entry().version(), outcome.hadLoad()));
    }
    problemsByName.compute(name, (key, before) -> outcome.problem());
  }

  /** The end is that of the next listing, which begins at once. */
  @Override
  public End end() {
    long last = listings + 1;
    pauseNanos = 0;
    return () -> listings > last || (listings == last && waiting.isEmpty());
  }

  @Override
  public int takeGaps() {
    return 0;
  }

  @Override
  public long longestPollNanos() {
    return longestGapNanos;
  }

  @Override
  public String absence() {
    Map.Entry<String, String> first = problemsByName.firstEntry();
    if (first == null) {
      return "";
    }
    String others =
        problemsByName.size() == 1 ? "" : " (and " + (problemsByName.size() - 1) + " more)";
    return "cannot read the object "
        + ServerText.clean(first.getKey())
        + ": "
        + first.getValue()
        + others;
  }

  @Override
  public void close() {
    counters.close();
    objects.close();
  }
}
