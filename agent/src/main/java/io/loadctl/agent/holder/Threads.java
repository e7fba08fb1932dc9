package io.loadctl.agent.holder;

import io.loadctl.agent.transport.Sockets;
import io.loadctl.proto.process.DaemonThreads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads that all agents of a process share. They are daemons, and start when needed. */
public final class Threads {
  public static final Threads SHARED = new Threads();

  private static final int MAX_SENDERS = 256;
  private static final int BACKGROUND = 8;

  private final ScheduledThreadPoolExecutor link =
      new ScheduledThreadPoolExecutor(1, DaemonThreads.factory("link"));
  private final ThreadPoolExecutor background =
      new ThreadPoolExecutor(
          BACKGROUND,
          BACKGROUND,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          DaemonThreads.factory("prepare"));
  private final List<SenderThread> senderThreads = new ArrayList<>();
  private int turn;

  private Threads() {
    link.setRemoveOnCancelPolicy(true);
    background.allowCoreThreadTimeOut(true);
  }

  /** The one thread for links and holders. Nothing on it may block. */
  public ScheduledExecutorService link() {
    return link;
  }

  Executor background() {
    return background;
  }

  /** How many sender threads a spec's setting means. */
  static int senders(int setting) {
    return Math.min(
        MAX_SENDERS, setting > 0 ? setting : Runtime.getRuntime().availableProcessors());
  }

  /** The next {@code count} in turn among the first {@code among} sender threads. */
  synchronized List<SenderThread> senderThreads(int count, int among) {
    List<SenderThread> chosen = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int number = Math.floorMod(turn++, among);
      while (senderThreads.size() <= number) {
        senderThreads.add(new SenderThread(Sockets.newLoop("sender")));
      }
      chosen.add(senderThreads.get(number));
    }
    return chosen;
  }
}
