package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

/** A value that is kept whole, with how often it came. */
final class SeenValue {
  final long hash;
  final long foldedHash;
  final String text;
  final int bytes;
  final int characters;
  boolean common;
  long count;

  SeenValue(byte[] record, SampleValue value, long hash) {
    this.hash = hash;
    this.foldedHash = value.foldedHash;
    this.text = new String(record, value.start, value.length(), UTF_8);
    this.bytes = value.length();
    this.characters = value.characters;
    this.common = value.common;
  }
}
