package io.loadctl.observer.series;

/**
 * Something that writes to a run's feed. One thread opens and closes all feeders, so none may block
 * for long. Whatever it throws fails the run.
 */
@FunctionalInterface
public interface Feeder {
  /** Opens the feeder of a run. The run does not start before this has returned. */
  @FunctionalInterface
  interface Source {
    Feeder open(RunFeed feed);
  }

  /** Called once, when the drain is over or the run is gone. It may still write to the feed. */
  void close();
}
