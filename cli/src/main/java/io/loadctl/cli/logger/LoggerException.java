package io.loadctl.cli.logger;

/** Ends logger with exit code 1, the only failure code that its users know. */
final class LoggerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  LoggerException(String message) {
    super(message, null, false, false);
  }
}
