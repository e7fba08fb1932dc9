package io.loadctl.protocols.cri;

import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.process.ExitTasks;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.TextFiles;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Writes container logs into a folder, as the pods of one Kubernetes node do. */
final class CriTransport implements Transport {
  /** Packs rotated logs and removes folders, for all runs of the process. */
  private static final ScheduledExecutorService HOUSEKEEPING =
      Executors.newSingleThreadScheduledExecutor(DaemonThreads.factory("cri-files"));

  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(DaemonThreads.factory("cri"));
  private final AtomicBoolean closed = new AtomicBoolean();
  private final CriOptions options;
  private final NodeLogs logs;
  private final Runnable removal;
  private final Duration drain;

  /** For each pod: how many connections it has had, and whether it has one now. */
  private final int[] connections;

  private final BitSet connected = new BitSet();

  CriTransport(TransportContext context) throws IOException {
    options = CriOptions.of(context.stream().getWire()).orElseThrow();
    Path given = Path.of(options.folder());
    Path folder = context.allowed().check(given);
    if (Files.isSymbolicLink(given)) {
      throw new IOException("it is a link, and cri: follows none; give the folder itself");
    }
    // A probe has no run, and still needs a pod that no earlier one had.
    String runId =
        context.runId().isEmpty() ? UUID.randomUUID().toString().substring(0, 8) : context.runId();
    PodNames names = new PodNames(runId, context.holder(), context.stream().getName());
    try {
      logs =
          new NodeLogs(
              folder,
              options,
              names,
              Clock.system(ZoneId.systemDefault()),
              task -> HOUSEKEEPING.execute(DaemonThreads.guarded(task)));
    } catch (IOException e) {
      throw new IOException(TextFiles.reason(e), e);
    }
    connections = new int[options.pods()];
    // Without an observer, the connections wait for the drain as they close.
    drain = Durations.ofSeconds(Place.isObserved(context.run()) ? context.run().getDrainS() : 0);
    removal = logs::remove;
    if (options.cleanup()) {
      ExitTasks.add(removal);
    }
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    int place = take(number);
    return new PodConnection(
            logs, place, options.cleanup(), writer, loop, listener, () -> free(place))
        .openSoon();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The removal logs its own failure.
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    writer.shutdown();
    logs.closeFiles();
    if (options.cleanup()) {
      HOUSEKEEPING.schedule(() -> ExitTasks.run(removal), drain.toNanos(), TimeUnit.NANOSECONDS);
    } else {
      // Comes after all that waits to be packed, so that no half-packed file is left.
      CompletableFuture.runAsync(logs::release, HOUSEKEEPING).join();
    }
  }

  /** A connection's number is its pod's place plus the connections that this pod has had. */
  private synchronized int take(int number) {
    int place = Math.min(number, connections.length - 1);
    while (place >= 0 && (connected.get(place) || place + connections[place] != number)) {
      place--;
    }
    place = place < 0 ? connected.nextClearBit(0) % connections.length : place;
    connections[place]++;
    connected.set(place);
    return place;
  }

  private synchronized void free(int place) {
    connected.clear(place);
  }
}
