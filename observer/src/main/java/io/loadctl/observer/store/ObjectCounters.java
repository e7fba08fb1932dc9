package io.loadctl.observer.store;

import io.loadctl.observer.Intake;
import io.loadctl.observer.export.ExportReader;
import io.loadctl.observer.export.ReadBytes;
import io.loadctl.protocols.store.StoredObjects;
import io.loadctl.protocols.store.StoredObjects.Entry;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Downloads objects and counts their stamps, several at a time, because most of a small object's
 * time is the wait for its first byte.
 */
final class ObjectCounters implements AutoCloseable {
  private static final int THREADS = 4;

  /**
   * What became of one object.
   *
   * @param hadLoad whether messages of an observed run were counted from it
   * @param problem why some or all of it was not read
   */
  record Outcome(Entry entry, boolean opened, boolean hadLoad, @Nullable String problem) {}

  private record Counter(Intake intake, ExportReader reader) {}

  private final StoredObjects objects;
  private final ReadBytes bytes;
  private final Queue<Counter> idle = new ConcurrentLinkedQueue<>();
  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, DaemonThreads.factory("object-observer"));

  ObjectCounters(StoredObjects objects, Supplier<Intake> intakes, ReadBytes bytes) {
    this.objects = objects;
    this.bytes = bytes;
    Stream.generate(intakes)
        .limit(THREADS)
        .forEach(intake -> idle.add(new Counter(intake, new ExportReader(intake))));
  }

  /** Returns when all are done, and throws whatever a thread did not expect. */
  List<Outcome> count(List<Entry> entries) {
    List<CompletableFuture<Outcome>> begun =
        entries.stream()
            .map(entry -> CompletableFuture.supplyAsync(() -> count(entry), threads))
            .toList();
    return begun.stream().map(CompletableFuture::join).toList();
  }

  private Outcome count(Entry entry) {
    Counter counter = idle.remove();
    long loadBefore = counter.intake().load();
    boolean opened = false;
    String problem = null;
    try {
      InputStream in = objects.read(entry);
      opened = true;
      counter.reader().read(entry.name(), bytes.counting(in));
    } catch (IOException e) {
      problem = TextFiles.reason(e);
    }
    Outcome outcome = new Outcome(entry, opened, counter.intake().load() > loadBefore, problem);
    idle.add(counter);
    return outcome;
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
