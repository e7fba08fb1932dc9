package io.loadctl.agent.holder;

import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Runs one send loop's timers and callbacks on its thread. Whatever they throw goes to one handler,
 * where the event loop would only log it or hide it in a future.
 */
final class LoopTasks {
  private final EventLoop loop;
  private final Consumer<Throwable> onFailure;

  LoopTasks(EventLoop loop, Consumer<Throwable> onFailure) {
    this.loop = loop;
    this.onFailure = onFailure;
  }

  EventLoop loop() {
    return loop;
  }

  /** Any thread may call it. */
  void soon(Runnable task) {
    loop.execute(() -> now(task));
  }

  Future<?> after(long nanos, Runnable task) {
    return loop.schedule(() -> now(task), nanos, TimeUnit.NANOSECONDS);
  }

  /** For a callback from a connection, which must not see the failure. */
  void now(Runnable task) {
    try {
      task.run();
    } catch (Throwable thrown) {
      failed(thrown);
    }
  }

  /** The handler runs later, as it closes connections and one of them may be calling just now. */
  void failed(Throwable thrown) {
    loop.execute(() -> onFailure.accept(thrown));
  }
}
