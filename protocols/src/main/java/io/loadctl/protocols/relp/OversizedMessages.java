package io.loadctl.protocols.relp;

/**
 * Finds the message on which a server ends the session, as rsyslog does with {@code
 * oversizeMode="abort"}. RELP has no answer for that, and sending the window again would end every
 * later session too.
 *
 * <p>Once a session has broken, a message that is larger than any acknowledged so far goes out
 * alone. If the server hangs up on it, and has done so on that size or a smaller one before, that
 * message fails. A restart of the server thus fails nothing. Thread-safe.
 */
final class OversizedMessages {
  private volatile boolean sessionBroke;
  private volatile int largestAcknowledged = -1;
  private int smallestHungUpOn = Integer.MAX_VALUE;

  /** A message of more bytes than this must be sent alone. */
  int trustedBytes() {
    return sessionBroke ? largestAcknowledged : Integer.MAX_VALUE;
  }

  void acknowledged(int bytes) {
    if (bytes > largestAcknowledged) {
      synchronized (this) {
        largestAcknowledged = Math.max(largestAcknowledged, bytes);
        if (bytes >= smallestHungUpOn) {
          smallestHungUpOn = Integer.MAX_VALUE;
        }
      }
    }
  }

  /** The server hung up while messages were unacknowledged. */
  void sessionBroke() {
    sessionBroke = true;
  }

  /** The server hung up on a message that was sent alone. Returns true if it is to fail. */
  synchronized boolean hungUpOn(int bytes) {
    if (bytes <= largestAcknowledged) {
      return false;
    }
    boolean again = bytes >= smallestHungUpOn;
    smallestHungUpOn = Math.min(smallestHungUpOn, bytes);
    return again;
  }
}
