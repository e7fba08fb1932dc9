package io.loadctl.cli.start;

import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.series.RunFeed;
import io.loadctl.proto.v1.Event;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.Durations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Starts the commands of {@code --at} at their times, and marks each in the run's report. One does
 * not wait for another, and none is started once the run has been stopped or has failed.
 */
final class CommandFeeder implements Feeder.Source, AutoCloseable {
  private final List<TimedCommand> waiting;
  private final BooleanSupplier interrupted;
  private volatile boolean opened;

  CommandFeeder(List<TimedCommand> commands, BooleanSupplier interrupted) {
    this.waiting = new ArrayList<>(commands);
    this.interrupted = interrupted;
  }

  /** Those that have not been started. */
  private synchronized List<TimedCommand> notRun() {
    return List.copyOf(waiting);
  }

  @Override
  public Feeder open(RunFeed feed) {
    opened = true;
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(
            1, DaemonThreads.factory("at"), new ThreadPoolExecutor.DiscardPolicy());
    feed.started().thenAccept(start -> notRun().forEach(c -> schedule(c, start, feed, timer)));
    return () -> {
      timer.shutdownNow();
      for (TimedCommand command : notRun()) {
        feed.addEvent(event(command, Durations.seconds(command.at()), " was not run").build());
      }
    };
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task is guarded.
  private void schedule(
      TimedCommand command, long startNanos, RunFeed feed, ScheduledThreadPoolExecutor timer) {
    timer.schedule(
        DaemonThreads.guarded(
            () -> start(command, feed, timer),
            thrown -> feed.fail(name(command) + " could not be started")),
        startNanos + command.at().toNanos() - System.nanoTime(),
        TimeUnit.NANOSECONDS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task is guarded.
  private synchronized void start(
      TimedCommand command, RunFeed feed, ScheduledThreadPoolExecutor timer) {
    if (feed.isStopped() || interrupted.getAsBoolean() || timer.isShutdown()) {
      return;
    }
    double began = seconds(feed);
    try {
      Process process = Shell.start(command.script());
      waiting.remove(command);
      int number = feed.addEvent(event(command, began, " was started, and has not ended").build());
      process
          .onExit()
          .thenRun(
              DaemonThreads.guarded(
                  () -> {
                    int code = process.exitValue();
                    Event.Builder ended = event(command, began, " ended with exit code " + code);
                    ended.setUntil(seconds(feed)).putDetails("exit_code", Integer.toString(code));
                    feed.replaceEvent(number, ended.build());
                    if (code != 0) {
                      timer.shutdownNow();
                      feed.fail(name(command) + " failed with exit code " + code);
                    }
                  },
                  thrown -> feed.fail(name(command) + " could not be followed")));
    } catch (IOException e) {
      timer.shutdown();
      feed.fail(name(command) + " could not be started: " + e.getMessage());
    }
  }

  /**
   * Warns of each command that was not run: it may be the one that starts a stopped server again.
   */
  @Override
  public void close() {
    if (opened) {
      for (TimedCommand command : notRun()) {
        System.err.println(
            "warning: not run: " + Durations.format(command.at()) + ": " + command.program());
      }
    }
  }

  private static String name(TimedCommand command) {
    return "the command at " + Durations.format(command.at()) + " (" + command.program() + ")";
  }

  private static double seconds(RunFeed feed) {
    return Math.rint((double) Math.max(0, feed.elapsedNanos().orElse(0)) / 1e6) / 1e3;
  }

  private static Event.Builder event(TimedCommand command, double seconds, String outcome) {
    return Event.newBuilder()
        .setKind("command")
        .setT(seconds)
        .setText(command.program() + outcome)
        .putDetails("program", command.program());
  }
}
