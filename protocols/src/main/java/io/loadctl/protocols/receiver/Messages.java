package io.loadctl.protocols.receiver;

/** Takes whole messages without their framing. The bytes are valid only during the call. */
@FunctionalInterface
public interface Messages {
  void accept(byte[] bytes, int from, int to);

  /**
   * Takes a record of a protocol that has fields. By default only its text is looked at.
   *
   * @param text holds the record's text in {@code [from, to)}, without escapes; it may be empty
   * @param fields begins with the record's other values, without escapes or names, each followed by
   *     a line feed
   */
  default void acceptRecord(byte[] text, int from, int to, byte[] fields, int fieldsSize) {
    accept(text, from, to);
  }
}
