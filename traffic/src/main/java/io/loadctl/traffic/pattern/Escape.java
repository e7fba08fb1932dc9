package io.loadctl.traffic.pattern;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How text is changed to fit a place in a message. All but replayed text is changed only once. */
public enum Escape {
  NONE,
  /** In a field that takes any valid UTF-8. Only a replayed line can be anything else. */
  UTF8,
  /** In a frame that a line end closes. */
  LINE,
  /** In a frame that NUL closes. */
  NUL,
  /** In a JSON string. */
  JSON,
  /** In a value of RFC 5424's structured data, under any framing. */
  PARAMETER,
  /** In a header field, which takes only printable ASCII without spaces. */
  TOKEN;

  /** One byte grows to this many at most. */
  public static final int MAX_GROWTH = 6;

  private static final Map<Escape, byte[][]> REPLACEMENTS = new EnumMap<>(Escape.class);

  static {
    for (Escape escape : values()) {
      byte[][] table = new byte[256][];
      for (int b = 0; b < table.length; b++) {
        String text = escape.replace(b);
        table[b] = text == null ? new byte[] {(byte) b} : text.getBytes(US_ASCII);
      }
      REPLACEMENTS.put(escape, table);
    }
  }

  public byte[] apply(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    byte[] out = new byte[bytes.length * MAX_GROWTH];
    return Arrays.copyOf(out, apply(bytes, 0, bytes.length, out, 0));
  }

  /** Copies {@code [from, to)} to {@code at}, and returns where the copy ends. */
  public int apply(byte[] in, int from, int to, byte[] out, int at) {
    byte[][] replacements = Objects.requireNonNull(REPLACEMENTS.get(this));
    int end = at;
    for (int i = from; i < to; i++) {
      byte[] replacement = replacements[in[i] & 0xff];
      if (replacement.length == 1) {
        out[end++] = replacement[0];
      } else {
        for (byte b : replacement) {
          out[end++] = b;
        }
      }
    }
    return end;
  }

  /** The bytes that keep a text from being {@link Step#isPlain plain}. */
  public static boolean isSpecial(byte b) {
    return (b >= 0 && b < ' ') || b == '"' || b == '\\';
  }

  static boolean isPlain(byte[] text, int length) {
    for (int i = 0; i < length; i++) {
      if (isSpecial(text[i])) {
        return false;
      }
    }
    return true;
  }

  private @Nullable String replace(int b) {
    return switch (this) {
      case NONE, UTF8 -> null;
      case LINE -> lineEnd(b);
      case NUL -> b == 0 ? "\\0" : null;
      case JSON -> json(b);
      case PARAMETER ->
          b == '"' || b == '\\' || b == ']' ? "\\" + (char) b : b == 0 ? "\\0" : lineEnd(b);
      case TOKEN -> b > ' ' && b <= '~' ? null : (b & 0xc0) == 0x80 ? "" : "_";
    };
  }

  private static @Nullable String lineEnd(int b) {
    return b == '\n' ? "\\n" : b == '\r' ? "\\r" : null;
  }

  private static @Nullable String json(int b) {
    return switch (b) {
      case '"' -> "\\\"";
      case '\\' -> "\\\\";
      case '\t' -> "\\t";
      case '\n', '\r' -> lineEnd(b);
      default -> b < ' ' ? "\\u00" + HexFormat.of().toHexDigits((byte) b) : null;
    };
  }
}
