package io.loadctl.traffic.input;

import java.util.function.Supplier;

/** A mistake in what the user gave us. Its message is shown as it is, with no stack trace. */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String where;
  private final String problem;

  /** A problem whose place the caller will add with {@link #at}. */
  public BadInputException(String problem) {
    this("", problem);
  }

  /** A problem at a flag or in a file, such as {@code --rate} or {@code load.csv, line 3}. */
  public BadInputException(String where, String problem) {
    super(where.isEmpty() ? problem : where + ": " + problem, null, false, false);
    this.where = where;
    this.problem = problem;
  }

  /** Runs a parser and puts {@code where} before the place that its errors name. */
  public static <T> T at(String where, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (BadInputException e) {
      throw new BadInputException(e.where.isEmpty() ? where : where + ", " + e.where, e.problem);
    }
  }

  /** As {@link #at}, for a check that has no result. */
  public static void check(String where, Runnable check) {
    at(
        where,
        () -> {
          check.run();
          return where;
        });
  }

  /** Refuses the input unless the condition holds. */
  public static void require(boolean condition, String where, String problem) {
    if (!condition) {
      throw new BadInputException(where, problem);
    }
  }

  /** For a problem whose place the caller will add with {@link #at}. */
  public static void require(boolean condition, String problem) {
    require(condition, "", problem);
  }

  public String where() {
    return where;
  }

  public String problem() {
    return problem;
  }
}
