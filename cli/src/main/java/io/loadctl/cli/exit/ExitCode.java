package io.loadctl.cli.exit;

/** Every way in which the program ends. Users' scripts rely on these numbers. */
public final class ExitCode {
  public static final int PASSED = 0;

  /** It could not run, or the run failed. */
  public static final int FAILED = 1;

  public static final int BAD_INPUT = 2;

  /** It ran, but missed a threshold. */
  public static final int MISSED = 3;

  /** The evidence does not decide between two runs. */
  public static final int INCONCLUSIVE = 4;

  public static final int INTERRUPTED = 130;

  private ExitCode() {}
}
