package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.Locale;

/** Whose rules settle what a syslog.conf means. */
public enum Dialect {
  RSYSLOG,
  ILLUMOS,
  /** illumos on the log host, where m4 has LOGHOST defined. */
  ILLUMOS_LOGHOST;

  /** An empty name is the default, rsyslog. */
  public static Dialect parse(String name) {
    String given = name.isBlank() ? RSYSLOG.label() : name;
    return BadInputException.at(
        "--dialect", () -> Suggestions.find("dialect", given, values(), Dialect::label));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
