package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;

/**
 * Makes a finished message into one record of a protocol that has fields of its own, such as OTLP.
 * Like framing, the envelope is not part of {@code --size}. It belongs to one thread.
 */
public interface Envelope {
  /** The longest record for a message of this many bytes. */
  int maxBytes(int messageBytes);

  /**
   * Writes the record for {@code message[from, to)} at the start of {@code out}, allocating
   * nothing, and returns its length. Both arrays have {@link Step#SLACK} bytes to spare.
   */
  int write(byte[] message, int from, int to, Moment moment, byte[] out);

  /** Compiles a protocol's envelope. Any thread may call it. */
  interface Factory {
    /**
     * Compiles it for one writer.
     *
     * @param plain no message holds a control character, a double quote or a backslash
     */
    Envelope compile(Fields fields, Format format, boolean plain);

    /** Whether a message must be valid UTF-8, as a string of JSON or protobuf must. */
    default boolean needsUtf8() {
      return true;
    }
  }
}
