package io.loadctl.traffic.replay;

import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Timestamp;
import io.loadctl.traffic.syslog.TimeFormat;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneRules;
import org.jspecify.annotations.Nullable;

/**
 * Writes one of a record's times, moved as far as the record's own. It reckons in wall clock time:
 * if the own time goes from 09:00 to 15:00, then 10:00+01:00 becomes 16:00+01:00. It belongs to one
 * thread.
 */
final class MovedTime {
  private static final long SECOND = 1_000_000_000;

  /**
   * How a time is written.
   *
   * @param ownZone the zone of the record's own time, if it names one
   * @param ownDigits the decimals of the record's own time, which can only move by whole units
   * @param writer tells apart times that are spelt alike
   */
  record Spelling(String layout, @Nullable ZoneOffset ownZone, int ownDigits, int writer) {}

  private final Step timestamp;
  private final ZoneRules ownZone;
  private final long unit;
  private final Moment wall = new Moment();
  private long second = Long.MIN_VALUE;
  private long zoneNanos;

  MovedTime(Spelling spelling, @Nullable ZoneOffset impliedZone, CompileContext context) {
    timestamp = new Timestamp(TimeFormat.parse(spelling.layout), ZoneOffset.UTC).compile(context);
    ZoneId zone = spelling.ownZone == null ? impliedZone : spelling.ownZone;
    ownZone = (zone == null ? context.setting().zone() : zone).getRules();
    unit = Math.round(Math.pow(10, 9 - spelling.ownDigits));
  }

  /** Returns where the time ends. */
  int write(byte[] out, int at, long dueNanos, long nanosAfterOwn) {
    if (dueNanos / SECOND != second) {
      second = dueNanos / SECOND;
      zoneNanos = ownZone.getOffset(Instant.ofEpochSecond(second)).getTotalSeconds() * SECOND;
    }
    wall.set(0, dueNanos - dueNanos % unit + zoneNanos + nanosAfterOwn, 0);
    return timestamp.write(out, at, 0, wall);
  }
}
