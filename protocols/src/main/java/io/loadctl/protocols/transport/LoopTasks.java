package io.loadctl.protocols.transport;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Runs the timers and callbacks of one send loop or connection on its thread. Whatever they throw
 * goes to one handler, where the event loop would only log it or hide it in a future.
 */
public final class LoopTasks {
  private final EventLoop loop;
  private final Consumer<Throwable> onFailure;

  public LoopTasks(EventLoop loop, Consumer<Throwable> onFailure) {
    this.loop = loop;
    this.onFailure = onFailure;
  }

  /** For a connection: a failure is the agent's own, and fails the run. */
  public static LoopTasks of(EventLoop loop, Connection.Listener listener) {
    return new LoopTasks(
        loop,
        thrown -> {
          LoggerFactory.getLogger(LoopTasks.class)
              .error("unexpected failure in a connection", thrown);
          listener.fatal("the agent failed: " + thrown);
        });
  }

  /** For a handler in a channel's pipeline, which passes a failure on to its connection. */
  public static LoopTasks of(Channel channel) {
    return new LoopTasks(channel.eventLoop(), channel.pipeline()::fireExceptionCaught);
  }

  public EventLoop loop() {
    return loop;
  }

  /** Any thread may call it. */
  public void soon(Runnable task) {
    loop.execute(() -> now(task));
  }

  public Future<?> after(long nanos, Runnable task) {
    return loop.schedule(() -> now(task), nanos, TimeUnit.NANOSECONDS);
  }

  public Future<?> every(long nanos, Runnable task) {
    return loop.scheduleWithFixedDelay(() -> now(task), nanos, nanos, TimeUnit.NANOSECONDS);
  }

  /** Runs it on the calling thread, whose caller must not see a failure or would only log it. */
  public void now(Runnable task) {
    try {
      task.run();
    } catch (Throwable thrown) {
      failed(thrown);
    }
  }

  /**
   * Any thread may call it. The handler runs later, as it closes connections and one of them may be
   * calling just now.
   */
  public void failed(Throwable thrown) {
    loop.execute(() -> onFailure.accept(thrown));
  }
}
