package io.loadctl.traffic.syslog;

/** The rules for the header fields of RFC 3164 and RFC 5424. */
public final class Headers {
  public static final int MAX_HOST = 255;
  public static final int MAX_APP_NAME = 48;
  public static final int MAX_PROCID = 128;
  public static final int MAX_MSGID = 32;
  public static final int MAX_SD_NAME = 32;

  /** RFC 3164's limit, which libc and logger do not keep. */
  public static final int MAX_TAG = 32;

  private Headers() {}

  /** RFC 3164 wants a host's name without its domain. An address stays whole. */
  public static String shortHost(String host) {
    int dot = host.indexOf('.');
    return dot <= 0 || host.matches("[\\d.]+|.*:.*") ? host : host.substring(0, dot);
  }

  /** Whether the text can be the id of a structured-data element, or the name of a parameter. */
  public static boolean isSdName(String text) {
    return !text.isEmpty()
        && text.length() <= MAX_SD_NAME
        && text.chars().allMatch(c -> c > ' ' && c <= '~' && c != '=' && c != ']' && c != '"');
  }
}
