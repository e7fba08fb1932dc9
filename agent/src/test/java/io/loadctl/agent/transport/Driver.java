package io.loadctl.agent.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.testkit.Child;
import io.netty.channel.EventLoop;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Drives one connection as a sender would: batches as there is room, then a close. */
public final class Driver implements Connection.Listener, Batch.Outcomes {
  private static final int BATCH_MESSAGES = 100;

  private final EventLoop loop;
  private final Queue<String> waiting;
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final AtomicInteger sent = new AtomicInteger();
  private final AtomicInteger failed = new AtomicInteger();
  private final AtomicInteger closings = new AtomicInteger();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private Connection connection;
  private int handed;
  private boolean closing;

  private Driver(EventLoop loop, List<String> framed) {
    this.loop = loop;
    waiting = new ArrayDeque<>(framed);
  }

  public static Driver send(Transport transport, EventLoop loop, List<String> framed) {
    Driver driver = new Driver(loop, framed);
    loop.execute(() -> driver.connection = transport.connect(loop, 0, driver));
    return driver;
  }

  public static Driver abortAtOnce(Transport transport, EventLoop loop) {
    Driver driver = new Driver(loop, List.of());
    driver.closing = true;
    loop.execute(() -> transport.connect(loop, 0, driver).abort());
    return driver;
  }

  public Driver awaitClosed() throws Exception {
    closed.get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    loop.submit(() -> {}).get();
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
  public void closed(String problem) {
    if (problem != null) {
      problems.add(problem);
    }
    closings.incrementAndGet();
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

  private void settled(Batch batch) {
    if (batch.unsettled() == 0) {
      loop.execute(batch::release);
      writable();
    }
  }

  private void proceed() {
    if (closing || closed.isDone()) {
      return;
    }
    while (!waiting.isEmpty() && connection.room() > 0) {
      List<byte[]> messages =
          waiting.stream()
              .limit(Math.min(BATCH_MESSAGES, connection.room()))
              .map(text -> text.getBytes(UTF_8))
              .toList();
      Batch batch =
          new Batch(1 + messages.stream().mapToInt(bytes -> bytes.length).sum(), messages.size());
      batch.begin(this, handed);
      for (byte[] message : messages) {
        waiting.remove();
        batch.bytes().put(message);
        batch.add(0, 13);
      }
      handed += messages.size();
      connection.send(batch);
    }
    if (waiting.isEmpty() && sent() + failed() == handed) {
      closing = true;
      connection.close();
    }
  }
}
