package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Whose rules settle what a syslog.conf means. */
public enum Dialect {
  RSYSLOG,
  ILLUMOS,
  /** illumos on the log host, where m4 has LOGHOST defined. */
  ILLUMOS_LOGHOST;

  /** An empty name is the default, rsyslog. */
  public static Dialect parse(String name) {
    List<String> labels = Arrays.stream(values()).map(Dialect::label).toList();
    int index = name.isBlank() ? 0 : labels.indexOf(name.strip().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new BadInputException("--dialect", Suggestions.unknown("dialect", name, labels));
    }
    return values()[index];
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
