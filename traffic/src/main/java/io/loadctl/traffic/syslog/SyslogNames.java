package io.loadctl.traffic.syslog;

/** The three ways to name a facility or a level. */
final class SyslogNames {
  private SyslogNames() {}

  static boolean match(String given, String label, String synonym, int code) {
    String name = given.strip();
    return !name.isEmpty()
        && (name.equalsIgnoreCase(label)
            || name.equalsIgnoreCase(synonym)
            || name.equals(Integer.toString(code)));
  }
}
