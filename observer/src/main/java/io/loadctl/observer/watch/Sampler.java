package io.loadctl.observer.watch;

import io.loadctl.proto.v1.Series;

/** Samples one entry of {@code --watch}. One thread at a time may call it. */
interface Sampler {
  /** Takes a sample now, this long after the run's start. It may block for a few seconds. */
  void sample(long elapsedNanos, Output output);

  /** The run is over. */
  default void finish(long elapsedNanos, Output output) {
    sample(elapsedNanos, output);
  }

  /** How far apart the samples should be. */
  long periodMillis();

  interface Output {
    void add(Series series, long second, double value);
  }
}
