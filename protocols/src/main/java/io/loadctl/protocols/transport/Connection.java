package io.loadctl.protocols.transport;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One connection, from its dialing to its end; it never reconnects. It and its listener are called
 * only on the event loop that it was made for.
 */
public interface Connection {
  /**
   * How many messages the next batch may hold: 0 until it is open, and while the target holds it
   * back. The caller asks again whenever a batch is settled.
   */
  int room();

  /** Sends the batch's messages from {@link Batch#next()} on, and settles them now or later. */
  void send(Batch batch);

  /** Nothing more will come soon, so what waits for a fuller request should go now. */
  default void flush() {}

  /** Ends so that the target loses nothing. It is called once no batch is unsettled. */
  void close();

  /**
   * As {@link #close()}, but waits at least this long for a slow target to read all and hang up.
   */
  default void close(Duration patience) {
    close();
  }

  /** Ends at once, in any state. */
  void abort();

  /** Problems are in plain words and leave out the target, such as "connection refused". */
  interface Listener {
    /** Handshakes are done, and there is room. */
    void opened();

    /** There is room again, for another reason than a settled batch. */
    default void writable() {}

    /**
     * No other connection would do better, as with a closed stdout or a full disk: the run fails at
     * once with this reason. The connection is then aborted or closed, and still ends with {@link
     * #closed}. It may settle what it knows of before this call.
     */
    default void fatal(String problem) {}

    /**
     * The last call, made exactly once, also where it never opened. Unsettled batches go back to
     * the caller, and the connection must not touch them again.
     *
     * @param problem null after {@link #close} or {@link #abort}
     */
    void closed(@Nullable String problem);
  }
}
