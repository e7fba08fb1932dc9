package io.loadctl.protocols.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Text;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Drives one connection as a sender would: batches as there is room, then a close. */
public final class Driver implements Connection.Listener, Batch.Outcomes {
  private static final int BATCH_MESSAGES = 100;

  private final Envelope envelope;
  private final EventLoop loop;
  private final Queue<byte[]> waiting = new ArrayDeque<>();
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final AtomicInteger sent = new AtomicInteger();
  private final AtomicInteger failed = new AtomicInteger();
  private final AtomicInteger unknown = new AtomicInteger();
  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicInteger retries = new AtomicInteger();
  private final AtomicInteger closings = new AtomicInteger();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Map<Batch, ByteBuf> memory = new ConcurrentHashMap<>();
  private Connection connection;
  private boolean trickles;
  private boolean pausing;
  private int written;
  private volatile int mostWritten;
  private volatile int mostUnsettled;
  private volatile int handed;
  private volatile String fatal;
  private volatile boolean settledLate;
  private boolean closing;

  private Driver(Transport transport, EventLoop loop, List<String> framed) {
    envelope = transport.envelope() == null ? null : compile(transport.envelope());
    this.loop = loop;
    framed.forEach(text -> waiting.add(record(text)));
  }

  public static Driver send(Transport transport, EventLoop loop, List<String> framed) {
    Driver driver = new Driver(transport, loop, framed);
    loop.execute(() -> driver.connection = transport.connect(loop, 0, driver));
    return driver;
  }

  /** Offers two messages at a time, as a paced sender does however far behind it is. */
  static Driver trickle(Transport transport, EventLoop loop, List<String> framed) {
    Driver driver = new Driver(transport, loop, framed);
    driver.trickles = true;
    loop.execute(() -> driver.connection = transport.connect(loop, 0, driver));
    return driver;
  }

  /** Sends records as a writer made them. */
  public static Driver sendRecords(Transport transport, EventLoop loop, List<byte[]> records) {
    Driver driver = new Driver(transport, loop, List.of());
    driver.waiting.addAll(records);
    loop.execute(() -> driver.connection = transport.connect(loop, 0, driver));
    return driver;
  }

  public static Driver abortAtOnce(Transport transport, EventLoop loop) {
    Driver driver = new Driver(transport, loop, List.of());
    driver.closing = true;
    loop.execute(() -> transport.connect(loop, 0, driver).abort());
    return driver;
  }

  public Driver awaitClosed() throws Exception {
    closed.get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    loop.submit(() -> {}).get();
    assertThat(settledLate).as("a batch was settled after the connection's end").isFalse();
    return this;
  }

  public void abort() {
    loop.execute(() -> connection.abort());
  }

  public int sent() {
    return sent.get();
  }

  public int failed() {
    return failed.get();
  }

  public int unknown() {
    return unknown.get();
  }

  public int requests() {
    return requests.get();
  }

  public int retries() {
    return retries.get();
  }

  /** The messages that the connection was given. */
  public int handed() {
    return handed;
  }

  /** The most messages that awaited an answer at one time. */
  int mostInFlight() {
    return mostWritten > 0 ? mostWritten : mostUnsettled;
  }

  /** Why the connection asked for the run to fail, or null. */
  public String fatal() {
    return fatal;
  }

  /** The batches whose memory is not freed. After the end, only a leak keeps one. */
  public long heldBatches() {
    return memory.values().stream().filter(buffer -> buffer.refCnt() > 0).count();
  }

  public int closings() {
    return closings.get();
  }

  public List<String> problems() {
    return problems;
  }

  @Override
  public void opened() {
    writable();
  }

  @Override
  public void writable() {
    loop.execute(this::proceed);
  }

  @Override
  public void fatal(String problem) {
    fatal = problem;
    abort();
  }

  @Override
  public void closed(String problem) {
    if (problem != null) {
      problems.add(problem);
    }
    closings.incrementAndGet();
    memory.keySet().stream().filter(batch -> batch.unsettled() > 0).forEach(Batch::release);
    closed.complete(null);
  }

  @Override
  public void sent(Batch batch, int from, int until) {
    sent.addAndGet(until - from);
    settled(batch);
  }

  @Override
  public void failed(Batch batch, int from, int until, String problem) {
    failed.addAndGet(until - from);
    problems.add(problem);
    settled(batch);
  }

  @Override
  public void unknown(Batch batch, int from, int until, String problem) {
    unknown.addAndGet(until - from);
    problems.add(problem);
    settled(batch);
  }

  @Override
  public void partlyRefused(Batch batch, int from, int until, int refused, String problem) {
    sent.addAndGet(until - from - refused);
    failed(batch, from, from + refused, problem);
  }

  @Override
  public void requested(long wireBytes, boolean retry) {
    requests.incrementAndGet();
    retries.addAndGet(retry ? 1 : 0);
  }

  @Override
  public void written(Batch batch, long agoNanos) {
    written += batch.count();
    // A connection that says so only afterwards does not tell what was open together.
    mostWritten = agoNanos > 0 ? 0 : Math.max(mostWritten, written - sent());
  }

  private void settled(Batch batch) {
    settledLate |= closed.isDone();
    if (batch.unsettled() == 0) {
      loop.execute(batch::release);
      writable();
    }
  }

  private static Envelope compile(Envelope.Factory factory) {
    CompileContext.Setting setting =
        new CompileContext.Setting(1, "agent", "machine", 1, ZoneOffset.UTC, List.of(13));
    Fields fields = new Fields(setting, null, new Text("app"), null, null, List.of(), "");
    return factory.compile(fields, Format.RAW, false);
  }

  /** The message, inside its protocol's envelope if that has one. */
  private byte[] record(String text) {
    byte[] message = text.getBytes(UTF_8);
    if (envelope == null) {
      return message;
    }
    Moment now = new Moment();
    now.set(handed, TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()), 13);
    byte[] out = new byte[envelope.maxBytes(message.length) + Step.SLACK];
    byte[] in = Arrays.copyOf(message, message.length + Step.SLACK);
    return Arrays.copyOf(out, envelope.write(in, 0, message.length, now, out));
  }

  private void endPause() {
    pausing = false;
    proceed();
  }

  private void proceed() {
    if (closing || closed.isDone()) {
      return;
    }
    while (!waiting.isEmpty() && !pausing && connection.room() > 0) {
      List<byte[]> messages =
          waiting.stream()
              .limit(Math.min(trickles ? 2 : BATCH_MESSAGES, connection.room()))
              .toList();
      Batch batch =
          new Batch(1 + messages.stream().mapToInt(bytes -> bytes.length).sum(), messages.size());
      batch.begin(this, handed);
      for (byte[] message : messages) {
        waiting.remove();
        batch.bytes().put(message);
        batch.add(0, 13);
      }
      handed = handed + messages.size();
      memory.put(batch, batch.buffer());
      mostUnsettled = Math.max(mostUnsettled, handed - sent());
      connection.send(batch);
      if (trickles) {
        pausing = true;
        loop.schedule(this::endPause, 50, TimeUnit.MICROSECONDS);
      }
    }
    if (waiting.isEmpty()) {
      connection.flush();
    }
    if (waiting.isEmpty() && sent() + failed() + unknown() == handed) {
      closing = true;
      connection.close();
    }
  }
}
