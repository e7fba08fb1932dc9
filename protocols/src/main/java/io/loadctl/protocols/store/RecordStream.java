package io.loadctl.protocols.store;

import io.loadctl.protocols.receiver.Messages;
import java.io.IOException;
import java.time.Instant;

/**
 * The records of a {@link StreamedStore}. It belongs to one thread, and its calls block. They throw
 * {@link Unavailable} for what may pass, and any other {@link IOException} for what will not.
 */
public interface RecordStream extends AutoCloseable {
  /** The store is away for now. Nothing is lost: the next call goes on where this one was. */
  final class Unavailable extends IOException {
    private static final long serialVersionUID = 1;

    public Unavailable(String reason) {
      super(reason);
    }

    public Unavailable(String reason, Throwable cause) {
      super(reason, cause);
    }
  }

  /** Records that have been fetched. */
  interface Fetched {
    /** Returns the bytes of their texts. */
    long giveTo(Messages out);
  }

  /** The store's end at some instant. */
  interface End {
    boolean isReached() throws IOException;
  }

  /**
   * Goes to the oldest record. If some that were stored since then may have been deleted, that is a
   * gap.
   */
  void rewind(Instant since) throws IOException;

  /** Waits a moment for records. */
  Fetched poll() throws IOException;

  End end() throws IOException;

  /** How often records were deleted where it was about to read, since the last call. */
  int takeGaps();

  /** The longest time between two looks, for a store that does not announce its records; or 0. */
  default long longestPollNanos() {
    return 0;
  }

  /** Why records cannot be read yet, or empty. */
  String absence();

  @Override
  void close();
}
