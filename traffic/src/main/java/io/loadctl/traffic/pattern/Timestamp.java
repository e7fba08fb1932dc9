package io.loadctl.traffic.pattern;

import io.loadctl.traffic.syslog.TimeFormat;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;

/**
 * {@code timestamp(FORMAT, ZONE)}: when the message is due.
 *
 * @param zone null for the agent's own
 */
public record Timestamp(TimeFormat format, @Nullable ZoneId zone) implements Element {
  private static final long NANOS = 1_000_000_000;

  /** A Wednesday in September: the longest names, and the longest count of seconds. */
  private static final ZonedDateTime WIDEST =
      ZonedDateTime.of(2299, 9, 27, 12, 0, 0, 0, ZoneOffset.UTC);

  @Override
  public Step compile(CompileContext context) {
    return new Clock(format, zone == null ? context.setting().zone() : zone, context);
  }

  /** Formats each second once, and for each message writes only the fraction's digits. */
  private static final class Clock extends Step {
    private final TimeFormat format;
    private final ZoneId zone;
    private final CompileContext context;
    private final byte[] once = new byte[Bytes.SHORT_COPY + Step.SLACK];
    private long secondStart = Long.MIN_VALUE / 2;
    private Literal before = Literal.EMPTY;
    private Literal after = Literal.EMPTY;

    Clock(TimeFormat format, ZoneId zone, CompileContext context) {
      this(format, zone, context, context.literal(format.format(WIDEST)));
    }

    private Clock(TimeFormat format, ZoneId zone, CompileContext context, Literal widest) {
      super(widest.maxBytes(), widest.isPlain());
      this.format = format;
      this.zone = zone;
      this.context = context;
    }

    @Override
    public int write(byte[] out, int at, long turn, Moment moment) {
      long nanos = moment.dueNanos() - secondStart;
      if (nanos < 0 || nanos >= NANOS) {
        nanos = enter(moment.dueNanos());
      }
      int end = before.write(out, at);
      int digits = format.fractionDigits();
      // Division by a constant is a multiplication, so the usual widths have their own.
      end =
          switch (digits) {
            case 0 -> end;
            case 3 -> Bytes.digits(out, end, nanos / 1_000_000, 3);
            case 6 -> Bytes.digits(out, end, nanos / 1_000, 6);
            default -> Bytes.digits(out, end, nanos, 9) - 9 + digits;
          };
      return after.write(out, end);
    }

    @Override
    public void writeAll(byte[] out, Drafts drafts, Literal following) {
      int[] ends = drafts.ends;
      if (maxBytes() > Bytes.SHORT_COPY || !haveOneText(drafts)) {
        for (int i = drafts.from, until = drafts.until; i < until; i++) {
          ends[i] = following.write(out, write(out, ends[i], 0, drafts.moments[i]));
        }
        return;
      }
      int length = write(once, 0, 0, drafts.moments[drafts.from]);
      for (int i = drafts.from, until = drafts.until; i < until; i++) {
        Bytes.copyShort(once, out, ends[i]);
        ends[i] = following.write(out, ends[i] + length);
      }
    }

    /** At the rate max, many messages are due at the same instant. */
    private boolean haveOneText(Drafts drafts) {
      long first = drafts.moments[drafts.from].dueNanos();
      long span = format.fractionDigits() == 0 ? NANOS : 1;
      long start = first - Math.floorMod(first, span);
      long outside = 0;
      for (int i = drafts.from; i < drafts.until; i++) {
        long nanos = drafts.moments[i].dueNanos() - start;
        outside |= nanos | (span - 1 - nanos);
      }
      return outside >= 0;
    }

    private long enter(long dueNanos) {
      long second = Math.floorDiv(dueNanos, NANOS);
      ZonedDateTime time = Instant.ofEpochSecond(second).atZone(zone);
      before = context.literal(format.formatBefore(time));
      after = context.literal(format.formatAfter(time));
      secondStart = second * NANOS;
      return dueNanos - secondStart;
    }
  }
}
