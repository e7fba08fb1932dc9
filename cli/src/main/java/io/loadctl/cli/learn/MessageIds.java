package io.loadctl.cli.learn;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Marks the ids that say which kind of message a record is. Parsers choose their rule by them. */
final class MessageIds {
  private static final int LONGEST_ID = 64;

  /** %FACILITY-SEVERITY-MNEMONIC, as network devices and VMS write it. */
  private static final Pattern WITH_SEVERITY =
      Pattern.compile(
          "%[A-Z][A-Z0-9_]+(-[A-Za-z0-9_]+)?-[0-7IWEFS]-([A-Z][A-Z0-9_]*|\\d{1,7})(?=:|, )");

  /** Only known catalogues count, since MRN-00942 looks just like ORA-00942 and is a patient. */
  private static final Pattern OF_A_CATALOGUE =
      Pattern.compile(
          "(ORA|TNS|PLS|RMAN|MY|AH|SQL|DB2|BEA|HHH|ISPN|AMQ|WFLY[A-Z]{2,5}|JBAS|CVE-\\d{4})-?\\d{3,7}[A-Z]?");

  private static final Pattern ENTERPRISE = Pattern.compile("\\d{1,5}|\\d{4,5}\\.[\\d.]+");

  private MessageIds() {}

  /** Marks the id that begins here, and returns its end. Returns {@code start} if there is none. */
  static int mark(Passage text, int start, int to) {
    boolean severity = text.at(start) == '%';
    if (!Character.isUpperCase(text.at(start + 1))
        || !(severity ? text.at(start + 3) != '%' : text.at(to - 2) <= '9')) {
      return start;
    }
    Matcher id =
        (severity ? WITH_SEVERITY : OF_A_CATALOGUE)
            .matcher(text.text(start, Math.min(to, start + LONGEST_ID)));
    if (text.role(start) == ValueRole.PRIVATE || !(severity ? id.lookingAt() : id.matches())) {
      return start;
    }
    text.mark(start, start + id.end(), ValueRole.STANDARD);
    return start + id.end();
  }

  /**
   * Marks vendor, product, version and event id in {@code CEF:0|...} or {@code LEEF:1.0|...}, and
   * returns their end. Returns {@code start} if there is no such header.
   */
  static int markEventHeader(Passage text, int start, int limit) {
    if (!text.startsWith("CEF:", start) && !text.startsWith("LEEF:", start)) {
      return start;
    }
    int to = Math.min(limit, start + 5 * LONGEST_ID);
    int vendor = text.find("|", start, to);
    int end = vendor;
    for (int part = 0; part < 4 && end < to; part++) {
      end = text.find("|", end + 1, to);
    }
    if (end == to || text.role(start) != ValueRole.TEXT) {
      return start;
    }
    text.mark(vendor, end, ValueRole.CODE);
    return end;
  }

  /** Marks the id of RFC 5424's structured data, as in {@code [origin@32473 }; returns its end. */
  static int markDataId(Passage text, int start, int atSign, int to) {
    int end = atSign + 1;
    while (end < to && text.isAnyOf(end, "0123456789.")) {
      end++;
    }
    // [ann@10.1.2.3] is a user at an address.
    if (!text.isAnyOf(end, " ]") || !ENTERPRISE.matcher(text.text(atSign + 1, end)).matches()) {
      return atSign;
    }
    text.mark(start, end, ValueRole.CODE);
    return end;
  }
}
