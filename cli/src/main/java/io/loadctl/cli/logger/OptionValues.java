package io.loadctl.cli.logger;

import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The arguments of logger's options, read as util-linux reads them. */
final class OptionValues {
  // Two names that the C library has for its own use, and that logger therefore accepts.
  private static final int MARK = 24;
  private static final int NONE = 16;

  private OptionValues() {}

  /** {@code FACILITY.LEVEL} or {@code LEVEL}. Only the kernel may log as kern: it becomes user. */
  static int priority(String text) {
    int dot = text.indexOf('.');
    int facility = dot < 0 ? Facility.USER.code() : facility(text.substring(0, dot));
    return Math.max(facility, Facility.USER.code()) * 8 + level(text.substring(dot + 1)) % 8;
  }

  /** A number is the facility's part of a priority, so local0 is 128. */
  private static int facility(String name) {
    int code = digits(name);
    if (code >= 0) {
      code = code % 8 == 0 ? code / 8 : -1;
    } else if (name.equalsIgnoreCase("mark")) {
      code = MARK;
    } else if (isWord(name) && !name.equalsIgnoreCase("altcron")) {
      Optional<Facility> known = Facility.find(name);
      code = known.isPresent() ? known.get().code() : -1;
    }
    boolean namelessOnLinux = code >= 12 && code <= 15;
    if (code < 0 || code > MARK || namelessOnLinux) {
      throw new LoggerException("unknown facility name: " + name);
    }
    return code;
  }

  private static int level(String name) {
    int code = name.equalsIgnoreCase("none") ? NONE : digits(name);
    if (code < 0 && isWord(name)) {
      Optional<Level> known = Level.find(name);
      code = known.isPresent() ? known.get().code() : -1;
    }
    if (code < 0 || (code > 7 && code != NONE)) {
      throw new LoggerException("unknown priority name: " + name);
    }
    return code;
  }

  private static boolean isWord(String name) {
    return !name.isEmpty() && Character.isLetter(name.charAt(0)) && name.equals(name.strip());
  }

  /** A small decimal number, or -1. */
  static int digits(String text) {
    int value = text.isEmpty() ? -1 : 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < '0' || c > '9' || value > 100_000) {
        return -1;
      }
      value = value * 10 + c - '0';
    }
    return value;
  }

  static int id(String text) {
    try {
      return (int) Long.parseUnsignedLong(text.stripLeading());
    } catch (NumberFormatException e) {
      throw new LoggerException("failed to parse id: '" + text + "'");
    }
  }

  /** A C integer, with K or KiB (powers of 1024) or KB (of 1000) and their larger kin. */
  static int size(String text) {
    Matcher size =
        Pattern.compile(
                " *\\+?(?:0x([0-9a-f]{1,16})|(0[0-7]{0,21})|([1-9]\\d{0,18}))"
                    + "(?:(\\.\\d{1,18})?([kmgtpe])(ib|b)?)?")
            .matcher(text.toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      throw new LoggerException("failed to parse message size: '" + text + "'");
    }
    int form = size.group(1) != null ? 1 : size.group(2) != null ? 2 : 3;
    int radix = form == 1 ? 16 : form == 2 ? 8 : 10;
    BigDecimal bytes = new BigDecimal(new BigInteger(size.group(form), radix));
    if (size.group(4) != null) {
      bytes = bytes.add(new BigDecimal(size.group(4)));
    }
    if (size.group(5) != null) {
      BigDecimal base = BigDecimal.valueOf("b".equals(size.group(6)) ? 1000 : 1024);
      bytes = bytes.multiply(base.pow("kmgtpe".indexOf(size.group(5)) + 1));
    }
    return bytes.min(BigDecimal.valueOf(LoggerSettings.LONGEST_TEXT)).intValue();
  }
}
