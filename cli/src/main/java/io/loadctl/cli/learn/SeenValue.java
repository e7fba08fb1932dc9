package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

/** A value that is kept whole, with how often it came. */
final class SeenValue {
  final long hash;
  final long foldedHash;
  final String text;
  final int bytes;
  final int characters;
  final ValueRole role;
  final boolean harmless;
  final boolean structural;

  /** It stays a choice of its own among any number of other values. A single digit does not. */
  final boolean listed;

  long count;

  SeenValue(byte[] record, SampleValue value, long hash) {
    this.hash = hash;
    this.foldedHash = value.foldedHash;
    this.text = new String(record, value.start, value.length(), UTF_8);
    this.bytes = value.length();
    this.characters = value.characters;
    this.role = value.role;
    this.harmless = value.harmless;
    this.structural = value.structural;
    this.listed = isListed(value);
  }

  static boolean isListed(SampleValue value) {
    return value.structural || (value.harmless && !(value.isNumber() && value.length() == 1));
  }
}
