package io.loadctl.traffic.syslog;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The eight severities, from the most severe. */
public enum Level {
  EMERG(0, "panic"),
  ALERT(1, ""),
  CRIT(2, ""),
  ERR(3, "error"),
  WARNING(4, "warn"),
  NOTICE(5, ""),
  INFO(6, ""),
  DEBUG(7, "");

  private static final List<Level> ALL = List.of(values());

  /** From emerg to debug, as appendix B of OpenTelemetry's data model for logs has them. */
  private static final int[] SEVERITY_NUMBERS = {21, 19, 18, 17, 13, 10, 9, 5};

  private final int code;
  private final String synonym;

  Level(int code, String synonym) {
    this.code = code;
    this.synonym = synonym;
  }

  public static Level of(int code) {
    return ALL.get(code);
  }

  /** By name, synonym or number from 0 to 7, in any letter case. */
  public static Optional<Level> find(String name) {
    return ALL.stream()
        .filter(l -> SyslogNames.match(name, l.label(), l.synonym, l.code))
        .findFirst();
  }

  /** As {@link #find}; an unknown name is bad input. */
  public static Level parse(String name) {
    List<String> labels = ALL.stream().map(Level::label).toList();
    return find(name)
        .orElseThrow(() -> new BadInputException(Suggestions.unknown("level", name, labels)));
  }

  public int code() {
    return code;
  }

  /** OpenTelemetry's number for it. */
  public int severityNumber() {
    return SEVERITY_NUMBERS[code];
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** This level in a mask of levels, as LOG_MASK. */
  public int bit() {
    return 1 << code;
  }

  /** The mask of this level and all more severe ones, as LOG_UPTO. */
  public int upTo() {
    return (2 << code) - 1;
  }
}
