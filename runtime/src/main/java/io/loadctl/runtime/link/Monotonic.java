package io.loadctl.runtime.link;

/** The process's monotonic clock. It starts near zero, so its values compare as plain numbers. */
public final class Monotonic {
  private static final long ORIGIN = System.nanoTime();

  private Monotonic() {}

  public static long nanos() {
    return System.nanoTime() - ORIGIN;
  }
}
