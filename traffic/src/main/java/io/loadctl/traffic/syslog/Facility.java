package io.loadctl.traffic.syslog;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The 24 facilities of RFC 5424, under their Linux names. */
public enum Facility {
  KERN(0),
  USER(1),
  MAIL(2),
  DAEMON(3),
  AUTH(4, "security"),
  SYSLOG(5),
  LPR(6),
  NEWS(7),
  UUCP(8),
  CRON(9, "altcron"),
  AUTHPRIV(10),
  FTP(11),
  NTP(12),
  AUDIT(13, "bsd_security"),
  CONSOLE(14, "alert"),
  CLOCK(15, "solaris-cron"),
  LOCAL0(16),
  LOCAL1(17),
  LOCAL2(18),
  LOCAL3(19),
  LOCAL4(20),
  LOCAL5(21),
  LOCAL6(22),
  LOCAL7(23);

  private static final List<Facility> ALL = List.of(values());

  private final int code;
  private final String synonym;

  Facility(int code) {
    this(code, "");
  }

  Facility(int code, String synonym) {
    this.code = code;
    this.synonym = synonym;
  }

  public static Facility of(int code) {
    return ALL.get(code);
  }

  /** By name, synonym or number from 0 to 23, in any letter case. */
  public static Optional<Facility> find(String name) {
    return ALL.stream()
        .filter(f -> SyslogNames.match(name, f.label(), f.synonym, f.code))
        .findFirst();
  }

  /** As {@link #find}; an unknown name is bad input. */
  public static Facility parse(String name) {
    List<String> labels = ALL.stream().map(Facility::label).toList();
    return find(name)
        .orElseThrow(() -> new BadInputException(Suggestions.unknown("facility", name, labels)));
  }

  public int code() {
    return code;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
