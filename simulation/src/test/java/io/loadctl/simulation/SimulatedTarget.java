package io.loadctl.simulation;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.stamp.StampScanner;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A target that acknowledges each batch, and the truth about every message that it was offered. A
 * message is its index in the plan, and then its stamp if it has one.
 */
final class SimulatedTarget {
  private static final int MESSAGES_IN_A_BATCH = 100;
  private static final int OPEN_BATCHES = 3;

  /** By the index of a message: whether it is refused, and whether it is accepted and dropped. */
  LongPredicate refuses = index -> false;

  LongPredicate drops = index -> false;

  /** Sees each stamp that is not dropped, and says whether it goes on to the sink. */
  Predicate<StampScanner> routes = stamp -> true;

  /** The chances that an answer leaves all open, and that it does not say which were refused. */
  double vague;

  double onlyCounts;

  /** Runs for each batch, and may throw or end the connection. */
  BiConsumer<TransportContext, Connection.Listener> onSend = (context, listener) -> {};

  long maxAnswerNanos = 5 * World.MILLI;
  long requests;
  long dropped;
  long mostBytesInFlight;

  /** Messages that came for a second time. */
  final List<String> repeats = new ArrayList<>();

  private final World world;
  private final SimulatedObserver observer;
  private final StampScanner scanner = new StampScanner();
  private final Map<String, Set<Long>> offered = new HashMap<>();
  private final Map<Integer, Long> acceptedByHolder = new HashMap<>();
  private long pausedUntil;
  private long downUntil;
  private long bytesInFlight;

  SimulatedTarget(World world, SimulatedObserver observer) {
    this.world = world;
    this.observer = observer;
  }

  /** Answers nothing for this long. */
  void pause(long nanos) {
    pausedUntil = world.now() + nanos;
  }

  /** Refuses new connections for this long. */
  void refuseConnections(long nanos) {
    downUntil = world.now() + nanos;
  }

  /** The indices that were offered to it in a stream. */
  Set<Long> offered(String stream) {
    return offered.computeIfAbsent(stream, unused -> new HashSet<>());
  }

  long acceptedFrom(int holder) {
    return acceptedByHolder.getOrDefault(holder, 0L);
  }

  /** Forgets the messages of earlier runs. */
  void clear() {
    offered.clear();
    acceptedByHolder.clear();
  }

  Transport open(TransportContext context) {
    return (loop, number, listener) -> new TargetConnection(context, loop, listener);
  }

  private final class TargetConnection implements Connection {
    private final TransportContext context;
    private final EventLoop loop;
    private final Listener listener;
    private final List<Batch> unanswered = new ArrayList<>();
    private boolean open;
    private boolean closed;

    TargetConnection(TransportContext context, EventLoop loop, Listener listener) {
      this.context = context;
      this.loop = loop;
      this.listener = listener;
      later(
          World.MILLI,
          () -> {
            open = world.now() >= downUntil;
            if (open) {
              listener.opened();
            } else {
              end("connection refused");
            }
          });
    }

    @Override
    public int room() {
      return open && !closed && unanswered.size() < OPEN_BATCHES ? MESSAGES_IN_A_BATCH : 0;
    }

    @Override
    public void send(Batch batch) {
      unanswered.add(batch);
      bytesInFlight += batch.bytes().capacity();
      mostBytesInFlight = Math.max(mostBytesInFlight, bytesInFlight);
      onSend.accept(context, listener);
      for (int i = 0; i < batch.count() && !batch.isMarker(); i++) {
        if (!offered(context.stream().getName()).add(index(batch, i))) {
          repeats.add("holder " + context.holder() + " repeats " + index(batch, i));
        }
      }
      requests++;
      batch.requested(batch.start(batch.count()), false);
      long delay = 1 + world.random.nextLong(maxAnswerNanos);
      later(delay, () -> answer(batch, delay));
    }

    private void answer(Batch batch, long delay) {
      if (world.now() < pausedUntil) {
        later(pausedUntil - world.now(), () -> answer(batch, delay));
        return;
      }
      unanswered.remove(batch);
      bytesInFlight -= batch.bytes().capacity();
      batch.acknowledged(delay);
      int count = batch.count();
      if (batch.isMarker()) {
        observer.sawMarker();
        batch.sent(1);
      } else if (world.random.nextDouble() < vague) {
        IntStream.range(0, count)
            .filter(i -> world.random.nextBoolean())
            .forEach(i -> pass(batch, i));
        batch.unknown(count, "no answer");
      } else if (world.random.nextDouble() < onlyCounts) {
        int accepted = (int) IntStream.range(0, count).filter(i -> accept(batch, i)).count();
        batch.partlyRefused(count, count - accepted, "some were refused");
      } else {
        for (int i = 0; i < count; i++) {
          if (accept(batch, i)) {
            batch.sent(1);
          } else {
            batch.failed(1, "refused");
          }
        }
      }
    }

    private boolean accept(Batch batch, int message) {
      long index = index(batch, message);
      if (refuses.test(index)) {
        return false;
      }
      acceptedByHolder.merge(context.holder(), 1L, Long::sum);
      if (drops.test(index)) {
        dropped++;
      } else {
        pass(batch, message);
      }
      return true;
    }

    private void pass(Batch batch, int message) {
      byte[] bytes = new byte[batch.end(message) - batch.start(message)];
      batch.bytes().get(batch.start(message), bytes);
      if (scanner.scan(bytes, 0, bytes.length) && routes.test(scanner)) {
        observer.saw(scanner.holder(), scanner.sender(), scanner.sequence(), scanner.priority());
      }
    }

    private long index(Batch batch, int message) {
      long index = 0;
      int at = batch.start(message);
      if (batch.bytes().get(at) == '<') {
        while (batch.bytes().get(at++) != '#') {
          // A message with a header has its index after a #.
        }
      }
      for (; Character.isDigit(batch.bytes().get(at)); at++) {
        index = 10 * index + batch.bytes().get(at) - '0';
      }
      return index;
    }

    @Override
    public void close() {
      later(World.MILLI, this::abort);
    }

    @Override
    public void abort() {
      end(null);
    }

    private void end(String problem) {
      if (!closed) {
        closed = true;
        unanswered.forEach(batch -> bytesInFlight -= batch.bytes().capacity());
        listener.closed(problem);
      }
    }

    private void later(long nanos, Runnable task) {
      loop.schedule(
          () -> {
            if (!closed) {
              task.run();
            }
          },
          nanos,
          TimeUnit.NANOSECONDS);
    }
  }
}
