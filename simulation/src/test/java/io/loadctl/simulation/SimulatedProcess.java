package io.loadctl.simulation;

/** Threads that are paused or killed together. */
final class SimulatedProcess {
  final World world;
  private long pausedUntil;
  private boolean killed;

  SimulatedProcess(World world) {
    this.world = world;
  }

  void kill() {
    killed = true;
  }

  boolean isKilled() {
    return killed;
  }

  /** As SIGSTOP and, after this long, SIGCONT. */
  void pause(long nanos) {
    pausedUntil = Math.max(pausedUntil, world.now() + nanos);
  }

  void after(long nanos, Runnable task) {
    world.after(
        nanos,
        () -> {
          if (world.now() < pausedUntil) {
            after(pausedUntil - world.now(), task);
          } else if (!killed) {
            task.run();
          }
        });
  }
}
