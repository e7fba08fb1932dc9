package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Map;

/**
 * Knows data that is no text by its first bytes. Read as text it would show as lost or changed
 * messages, so it is decoded where that is possible, and otherwise refused by name.
 */
public final class ForeignFormats {
  /** The most bytes that it takes to know a format. */
  public static final int OPENING_BYTES = 10;

  private static final Map<String, String> COMPRESSIONS =
      Map.of(
          "\037\213", "gzip",
          "(\265/\375", "zstd",
          "\3757zXZ", "xz",
          "BZh91AY", "bzip2",
          "\004\"M\030", "lz4",
          "\377\6\0\0sNaPpY", "snappy");

  private ForeignFormats() {}

  /** The compression with which the bytes begin; empty if there is none. */
  public static String compression(byte[] bytes, int size) {
    String start = new String(bytes, 0, Math.min(size, OPENING_BYTES), ISO_8859_1);
    // The digit after BZh is the block size.
    String magic = start.startsWith("BZh") ? start.replaceFirst("BZh[1-8]", "BZh9") : start;
    return COMPRESSIONS.entrySet().stream()
        .filter(known -> magic.startsWith(known.getKey()))
        .map(Map.Entry::getValue)
        .findAny()
        .orElse("");
  }

  /** Whether a zlib header (RFC 1950) stands there. The text {@code x^} is one too. */
  public static boolean isZlib(byte[] bytes, int at, int to) {
    return to - at >= 2
        && bytes[at] == 0x78
        && (0x7800 | (bytes[at + 1] & 0xff)) % 31 == 0
        && (bytes[at + 1] & 0x20) == 0;
  }

  /** Refuses a stream or body that is compressed, or that is the Forward protocol. */
  public static void refuseUnreadable(byte[] bytes, int size, String howToDeclare)
      throws RequestRefusal {
    String compression = compression(bytes, size);
    if (!compression.isEmpty()) {
      throw unreadable("it is compressed with " + compression + "; " + howToDeclare);
    }
    // An array of two to four, which begins with its tag.
    if (size >= 2
        && bytes[0] >= (byte) 0x92
        && bytes[0] <= (byte) 0x94
        && (bytes[1] & 0xe0) == 0xa0) {
      throw unreadable("it speaks Fluent Forward; listen with forward://");
    }
  }

  /** The sender did nothing wrong, so what is missing afterwards is not the pipeline's loss. */
  public static RequestRefusal unreadable(String reason) {
    return RequestRefusal.overLimit(415, reason);
  }

  /**
   * Whether the bytes begin as MessagePack's records do: with a map, or with an array of maps or of
   * a time and a map. No text in UTF-8 begins so.
   */
  public static boolean isMessagePack(byte[] bytes, int size) {
    if (size < 2) {
      return false;
    }
    int first = bytes[0] & 0xff;
    int second = bytes[1] & 0xff;
    boolean timeFollows = second == 0x92 || second == 0xd7 || second == 0xce || second == 0xcb;
    return (first >> 4 == 8 && second >> 5 == 5)
        || (first >> 4 == 9 && (second >> 4 == 8 || second == 0xde))
        || (first == 0x92 && timeFollows)
        || ((first == 0xdc || first == 0xde) && second < ' ');
  }
}
