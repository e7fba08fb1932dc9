package io.loadctl.traffic.logfile;

import static io.loadctl.traffic.logfile.FoundTime.DAY_NANOS;

import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import java.time.Year;
import org.jspecify.annotations.Nullable;

/**
 * Puts the times of one log on one scale, of which only differences have a meaning.
 *
 * <p>What a time leaves open (its year, its date, whether 01/02 is in January) is read so that it
 * lies nearest to the time before it. So {@code Jan 1 00:00:01} after {@code Dec 31 23:59:59} is
 * two seconds later, and a late {@code Dec 31} after that belongs to the old year again. A time
 * with no zone is taken to be in the first zone that the log names.
 */
public final class LogClock {
  /** Stands for the year while the log has named none. It is not a leap year. */
  private static final int ASSUMED_YEAR = 2002;

  private static final long HALF_YEAR_NANOS = 183 * DAY_NANOS;

  private @Nullable FoundTime previous;
  private long previousWall;
  private int year = ASSUMED_YEAR;
  private boolean knowsYear;
  private @Nullable FoundTime firstWithZone;
  private DayOrder order = DayOrder.AMBIGUOUS;

  /** Keeps the scale steady when an assumption about the earlier times has to be corrected. */
  private long correction;

  public long nanos(FoundTime time) {
    if (time.month() == 0) {
      long midnight = previousWall - Math.floorMod(previousWall, DAY_NANOS);
      long wall = midnight + time.nanosOfDay();
      previousWall = wall - Math.round((wall - previousWall) / (double) DAY_NANOS) * DAY_NANOS;
      return previousWall + correction;
    }
    long wall = time.year() == 0 ? withoutYear(time) : withYear(time);
    previous = time;
    if (time.zone() != null) {
      firstWithZone = firstWithZone == null ? time : firstWithZone;
      wall += firstWithZone.zoneNanos() - time.zoneNanos();
    }
    previousWall = wall;
    return wall + correction;
  }

  /** What the log has shown so far about dates such as 01/02/2026. */
  public DayOrder dayOrder() {
    return order;
  }

  private long withoutYear(FoundTime time) {
    if (previous == null) {
      joinDateless(time.wallNanos(year));
    } else {
      long step = time.wallNanos(year) - previousWall;
      year += step < -HALF_YEAR_NANOS ? 1 : step > HALF_YEAR_NANOS ? -1 : 0;
    }
    if (time.month() == 2 && time.day() == 29 && !Year.isLeap(year)) {
      int leap = (year + 3) / 4 * 4;
      correction += time.wallNanos(year) - time.wallNanos(leap);
      year = leap;
    }
    return time.wallNanos(year);
  }

  private long withYear(FoundTime time) {
    if (time.order() != DayOrder.FIXED) {
      decideOrder(time);
    }
    FoundTime read = inOrder(time);
    if (previous == null) {
      joinDateless(read.wallNanos(read.year()));
    } else if (!knowsYear) {
      correction += withoutYear(read) - read.wallNanos(read.year());
    }
    knowsYear = true;
    year = read.year();
    return read.wallNanos(year);
  }

  /** The log's first date is that of the times of day before it. */
  private void joinDateless(long wall) {
    correction -= Math.round((wall - previousWall) / (double) DAY_NANOS) * DAY_NANOS;
  }

  private void decideOrder(FoundTime time) {
    FoundTime before = previous == null || previous.year() == 0 ? time : previous;
    long wallBefore = wall(inOrder(before));
    if (time.order() != DayOrder.AMBIGUOUS) {
      order = time.order();
    } else if (order == DayOrder.AMBIGUOUS
        && (time.day() != before.day() || time.month() != before.month())) {
      long monthFirst = Math.abs(wall(time) - wall(before));
      long dayFirst = Math.abs(wall(time.withDayFirst()) - wall(before.withDayFirst()));
      order = dayFirst < monthFirst ? DayOrder.DAY_FIRST : DayOrder.MONTH_FIRST;
    }
    correction += wallBefore - wall(inOrder(before));
  }

  private FoundTime inOrder(FoundTime time) {
    return order == DayOrder.DAY_FIRST ? time.withDayFirst() : time;
  }

  private static long wall(FoundTime time) {
    return time.wallNanos(time.year());
  }
}
