package io.loadctl.traffic.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;

/** Puts U+FFFD in place of what is not UTF-8, and allocates nothing. It belongs to one thread. */
final class Utf8Repair {
  private final CharsetDecoder decoder =
      UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
  private final CharsetEncoder encoder = UTF_8.newEncoder();
  private final ByteBuffer bytes;
  private final CharBuffer characters;

  /** Works in place on this array, which must have room for the repaired text. */
  Utf8Repair(byte[] text) {
    bytes = ByteBuffer.wrap(text);
    characters = CharBuffer.allocate(text.length);
  }

  /** Repairs the array's first bytes, and returns their new length. */
  int apply(int length) {
    decoder.reset().decode(bytes.clear().limit(length), characters.clear(), true);
    encoder.reset().encode(characters.flip(), bytes.clear(), true);
    return bytes.position();
  }
}
