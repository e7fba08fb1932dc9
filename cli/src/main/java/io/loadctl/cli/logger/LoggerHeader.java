package io.loadctl.cli.logger;

import io.loadctl.traffic.syslog.Headers;
import io.loadctl.traffic.syslog.TimeFormat;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.ZonedDateTime;

/**
 * Everything before a message's text. Unlike the formats of a run, which keep every field within
 * its RFC, this passes on whatever the user gave, as util-linux does.
 */
final class LoggerHeader {
  /** LOCAL is the C library's form: RFC 3164 without a host name. */
  enum Style {
    LOCAL,
    RFC3164,
    RFC5424
  }

  private static final int LONGEST_BSD_TAG = 200;

  private final LoggerSettings settings;
  private final Clock clock;
  private final String afterTime;

  LoggerHeader(LoggerSettings settings, Clock clock) {
    this.settings = settings;
    this.clock = clock;
    String tag = settings.tag != null ? settings.tag : userName();
    String pid = settings.pid == 0 ? "" : "[" + settings.pid + "]";
    this.afterTime =
        switch (settings.style()) {
          case LOCAL -> tag + pid + ":";
          case RFC3164 ->
              hostName().split("\\.", -1)[0]
                  + " "
                  + tag.substring(0, Math.min(tag.length(), LONGEST_BSD_TAG))
                  + pid
                  + ":";
          case RFC5424 -> rfc5424Fields(settings, tag);
        };
  }

  /** The header of a message that is logged now. */
  String now(int priority) {
    ZonedDateTime now = ZonedDateTime.now(clock);
    String time =
        settings.style() != Style.RFC5424
            ? TimeFormat.RFC3164.format(now)
            : settings.time ? "1 " + TimeFormat.RFC3339.format(now) : "1 -";
    return "<" + priority + ">" + time + " " + afterTime + " ";
  }

  private static String rfc5424Fields(LoggerSettings settings, String tag) {
    if (tag.length() > Headers.MAX_APP_NAME) {
      throw new LoggerException("tag '" + tag + "' is too long");
    }
    return String.join(
        " ",
        settings.host ? hostName() : "-",
        tag,
        settings.pid == 0 ? "-" : Integer.toString(settings.pid),
        settings.msgid,
        settings.structuredData.field(settings.timeQuality));
  }

  private static String userName() {
    String name = System.getProperty("user.name", "?");
    return name.equals("?") ? "<someone>" : Octets.of(name);
  }

  /** From the kernel where possible: the JDK's way also asks DNS, which can take seconds. */
  private static String hostName() {
    String name = Octets.read("/proc/sys/kernel/hostname").strip();
    try {
      return name.isEmpty() ? InetAddress.getLocalHost().getHostName() : name;
    } catch (UnknownHostException e) {
      return "-";
    }
  }
}
