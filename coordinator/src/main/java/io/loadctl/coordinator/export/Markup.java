package io.loadctl.coordinator.export;

import java.util.regex.Pattern;

/** Keeps text as text in XML and HTML, in an element or between double quotes. */
final class Markup {
  /** What XML 1.0 cannot hold, not even as a reference. */
  private static final Pattern ILLEGAL =
      Pattern.compile("[^\\t\\n\\r\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]");

  private Markup() {}

  /** The JDK's XML writers let these characters through, and no parser would read the file. */
  static String legal(String text) {
    return ILLEGAL.matcher(text).replaceAll("\uFFFD");
  }

  static String escape(String text) {
    return legal(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
