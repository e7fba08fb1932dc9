package io.loadctl.protocols.store;

import java.io.IOException;

/** A search gave no whole answer. The message is a sentence for people. */
public final class SearchException extends IOException {
  private static final long serialVersionUID = 1L;

  private final boolean lasting;

  public SearchException(String message, boolean lasting) {
    super(message);
    this.lasting = lasting;
  }

  /** Whether it comes from the set-up, such as a wrong password, so that waiting will not help. */
  public boolean isLasting() {
    return lasting;
  }
}
