package io.loadctl.protocols.transport;

import java.util.List;

/** Makes a server's own words fit for a report: one short line that a terminal will not obey. */
public final class ServerText {
  private static final int MAX_LENGTH = 300;

  private ServerText() {}

  public static String clean(String text) {
    return clean(text, List.of());
  }

  /** Also hides the secrets, since a server may repeat the credentials that it refuses. */
  public static String clean(String text, List<String> secrets) {
    String line = text;
    for (String secret : secrets) {
      line = secret.isEmpty() ? line : line.replace(secret, "***");
    }
    line = line.replaceAll("[\\s\\p{Cc}\\p{Cf}]+", " ").strip();
    return line.codePointCount(0, line.length()) <= MAX_LENGTH
        ? line
        : line.substring(0, line.offsetByCodePoints(0, MAX_LENGTH)) + "...";
  }
}
