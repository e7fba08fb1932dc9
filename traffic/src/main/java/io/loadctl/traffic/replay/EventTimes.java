package io.loadctl.traffic.replay;

import static io.loadctl.traffic.logfile.FoundTime.DAY_NANOS;

import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.logfile.NamedTime;
import io.loadctl.traffic.logfile.NamedTime.Kind;
import io.loadctl.traffic.logfile.TimeScanner;
import java.time.MonthDay;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Picks the times that --retime moves: a record's own, and those near it. A time that is far from
 * the record's own, such as a date of birth, is data and stays.
 */
final class EventTimes {
  private static final long SECOND = 1_000_000_000;
  private static final long QUARTER_HOUR = 900 * SECOND;
  private static final long SAME_MOMENT = 2 * SECOND;
  private static final long MONTH_NANOS = 31 * DAY_NANOS;
  private static final int MAX_ZONE_QUARTERS = 14 * 4;

  /** A time in the text, and how much later than the record's own it is on the wall clock. */
  record Moved(FoundTime time, long nanosAfterOwn) {}

  private final TimeScanner scanner = new TimeScanner();
  private final DayOrder order;
  private final DayOrderEvidence evidence;
  private @Nullable ZoneOffset impliedZone;

  EventTimes(DayOrder order, DayOrderEvidence evidence) {
    this.order = order;
    this.evidence = evidence;
  }

  /** The times to move in a record, or in one of its lines, from {@code start} on. */
  List<Moved> in(byte[] text, int start, FoundTime own) {
    List<Moved> moved = new ArrayList<>();
    for (NamedTime named : scanner.scan(text)) {
      FoundTime time = named.time();
      long reach = reach(named, own);
      long after = nanosAfter(named, own, order);
      boolean near = Math.abs(after) <= reach;
      if (time.start() < start
          || !(near || Math.abs(nanosAfter(named, own, DayOrder.DAY_FIRST)) <= reach)) {
        continue;
      }
      evidence.add(text, time, own);
      if (near) {
        moved.add(new Moved(time.inOrder(order), after));
        noteZone(named, own, after);
      }
    }
    return moved;
  }

  /**
   * The zone of the log's times that name none, if a record gave its time both with and without a
   * zone. Only in that zone can both be the time of sending and move by the same amount.
   */
  @Nullable ZoneOffset impliedZone() {
    return impliedZone;
  }

  private void noteZone(NamedTime named, FoundTime own, long after) {
    if (impliedZone == null
        && own.zone() == null
        && named.time().zone() != null
        && named.hasEventTimeName()) {
      long ahead = named.time().zoneNanos() - after;
      long quarters = Math.round(ahead / (double) QUARTER_HOUR);
      if (Math.abs(quarters) <= MAX_ZONE_QUARTERS
          && Math.abs(ahead - quarters * QUARTER_HOUR) <= SAME_MOMENT) {
        impliedZone = ZoneOffset.ofTotalSeconds((int) (quarters * QUARTER_HOUR / SECOND));
      }
    }
  }

  /** A date alone is taken at the record's time of day, so that it turns over at its midnight. */
  private static long nanosAfter(NamedTime named, FoundTime own, DayOrder order) {
    long after = named.time().inOrder(order).nanosAfter(own.inOrder(order));
    return named.kind() == Kind.DATE ? after + own.nanosOfDay() : after;
  }

  /** How far from the record's own a time may be. The less it looks like a time, the nearer. */
  private static long reach(NamedTime named, FoundTime own) {
    if (own.month() == 0 || named.kind() == Kind.TIME_OF_DAY) {
      // 00:00:05 may as well be a duration.
      return named.kind() == Kind.DATE ? -1 : SAME_MOMENT;
    }
    int year = named.time().year();
    if (own.year() == 0 && year != 0 && !MonthDay.of(own.month(), own.day()).isValidYear(year)) {
      return -1;
    }
    // With no year to compare, a month would take in every sixth date of birth.
    long inFields = own.year() == 0 ? DAY_NANOS : MONTH_NANOS;
    if (named.kind() == Kind.DATE) {
      return named.hasTimeName() || named.name().equals("day") ? inFields : -1;
    }
    boolean inField = named.kind() == Kind.NUMBER ? named.hasTimeName() : !named.name().isEmpty();
    return inField ? inFields : DAY_NANOS;
  }
}
