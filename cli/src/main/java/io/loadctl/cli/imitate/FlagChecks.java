package io.loadctl.cli.imitate;

/** Warnings about another tool's flags. */
final class FlagChecks {
  private FlagChecks() {}

  static void warnIf(boolean condition, String warning) {
    if (condition) {
      System.err.println("warning: " + warning);
    }
  }
}
