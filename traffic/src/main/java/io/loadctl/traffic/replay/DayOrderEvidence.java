package io.loadctl.traffic.replay;

import static io.loadctl.traffic.logfile.FoundTime.DAY_NANOS;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.logfile.DayOrders;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects what a log shows about whether its 01/02/2026 is in January or in February. */
final class DayOrderEvidence {
  /** By dates such as 31/01/2026. */
  private final Set<DayOrder> shown = EnumSet.noneOf(DayOrder.class);

  /** By two times that are less than a day apart in one reading only. */
  private final Set<DayOrder> suggested = EnumSet.noneOf(DayOrder.class);

  private boolean changesGaps;
  private @Nullable FoundTime ambiguous;
  private String ambiguousText = "";

  /**
   * Takes a time of this text.
   *
   * @param near the time of the record before, or another time of the same record
   */
  void add(byte[] text, FoundTime time, @Nullable FoundTime near) {
    if (time.order() == DayOrder.AMBIGUOUS) {
      // A date such as 03/03/2026 explains the two readings badly.
      if (ambiguous == null || ambiguous.day() == ambiguous.month()) {
        ambiguous = time;
        ambiguousText = new String(text, time.start(), time.end() - time.start(), US_ASCII);
      }
    } else if (time.order() != DayOrder.FIXED) {
      shown.add(time.order());
    }
    if (near != null && ambiguous != null) {
      long monthFirst = time.nanosAfter(near);
      long dayFirst = time.withDayFirst().nanosAfter(near.withDayFirst());
      changesGaps |= monthFirst != dayFirst;
      if ((Math.abs(monthFirst) < DAY_NANOS) != (Math.abs(dayFirst) < DAY_NANOS)) {
        suggested.add(Math.abs(dayFirst) < DAY_NANOS ? DayOrder.DAY_FIRST : DayOrder.MONTH_FIRST);
      }
    }
  }

  /** The order to read the log in; AMBIGUOUS if it makes no difference. Refuses to guess. */
  DayOrder decide(Replay.Options options) {
    DayOrder given = options.dayOrder();
    if (shown.size() == 1) {
      DayOrder only = shown.iterator().next();
      DayOrders.requireAgreement(given, only);
      return ambiguous == null ? DayOrder.AMBIGUOUS : only;
    }
    if (ambiguous == null || given != DayOrder.AMBIGUOUS) {
      return given;
    }
    if (shown.isEmpty() && suggested.size() == 1) {
      return suggested.iterator().next();
    }
    if (options.retime() || (options.timed() && changesGaps)) {
      throw new BadInputException(DayOrders.question(ambiguousText, ambiguous));
    }
    return given;
  }
}
