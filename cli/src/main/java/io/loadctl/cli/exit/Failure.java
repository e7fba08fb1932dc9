package io.loadctl.cli.exit;

/** The command was right but could not be carried out. Its message is shown, and the exit is 1. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Failure(String message) {
    super(message);
  }

  public Failure(String message, Throwable cause) {
    super(message, cause);
  }
}
