package io.loadctl.cli.imitate;

import io.loadctl.traffic.input.BadInputException;

/** Errors and warnings about another tool's flags. */
final class FlagChecks {
  private FlagChecks() {}

  static void require(boolean condition, String flag, String problem) {
    if (!condition) {
      throw new BadInputException(flag, problem);
    }
  }

  static void warnIf(boolean condition, String warning) {
    if (condition) {
      System.err.println("warning: " + warning);
    }
  }
}
