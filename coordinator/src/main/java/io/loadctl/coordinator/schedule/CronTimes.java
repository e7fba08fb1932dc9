package io.loadctl.coordinator.schedule;

import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The instants that a cron expression names in a zone. Changes of the clock are met as cron(8)
 * meets them: a fixed time that is jumped over fires at the jump, one that comes twice fires the
 * first time, and an expression whose minute or hour begins with {@code *} follows real time.
 */
final class CronTimes {
  private static final int LONGEST = 256;
  private static final Map<String, String> WORDS =
      Map.of(
          "@hourly", "0 * * * *",
          "@daily", "0 0 * * *",
          "@midnight", "0 0 * * *",
          "@weekly", "0 0 * * 0",
          "@monthly", "0 0 1 * *",
          "@yearly", "0 0 1 1 *",
          "@annually", "0 0 1 1 *");
  private static final CronParser PARSER =
      new CronParser(
          CronDefinitionBuilder.defineCron()
              .withSeconds()
              .withStrictRange()
              .and()
              .withMinutes()
              .withStrictRange()
              .and()
              .withHours()
              .withStrictRange()
              .and()
              .withDayOfMonth()
              .withStrictRange()
              .and()
              .withMonth()
              .withStrictRange()
              .and()
              .withDayOfWeek()
              .withValidRange(0, 7)
              .withMondayDoWValue(1)
              .withIntMapping(7, 0)
              .withStrictRange()
              .and()
              .instance());

  private final ExecutionTime byDate;
  private final ExecutionTime byWeekday;
  private final boolean needsBothDays;
  private final ZoneId zone;
  private final boolean followsRealTime;

  private CronTimes(String[] fields, ZoneId zone) {
    // The library refuses "sun-thu", and unlike cron takes "*/2" for a list of days. So it gets
    // numbers for Sunday, and the day and the weekday one at a time.
    String weekday = fields[5].replace("sun-", "0-").replace("-sun", "-7");
    this.byDate = parse(fields[0], fields[1], fields[2], fields[3], fields[4], "*");
    this.byWeekday = parse(fields[0], fields[1], fields[2], "*", fields[4], weekday);
    this.needsBothDays = fields[3].startsWith("*") || weekday.startsWith("*");
    this.zone = zone;
    this.followsRealTime = fields[1].startsWith("*") || fields[2].startsWith("*");
  }

  static CronTimes of(Schedule schedule) {
    return of(schedule.getCron(), schedule.getZone());
  }

  static CronTimes of(String expression, String zone) {
    ZoneId zoneId = zone(zone);
    if (expression.length() > LONGEST) {
      throw new BadInputException("--cron", "longer than the limit of " + LONGEST + " characters");
    }
    String text = expression.strip().toLowerCase(Locale.ROOT);
    if (text.startsWith("@") && !WORDS.containsKey(text)) {
      throw new BadInputException(
          "--cron", Suggestions.unknown("word", text, new TreeSet<>(WORDS.keySet())));
    }
    String[] fields = WORDS.getOrDefault(text, text).split("\\s+", -1);
    if (fields.length != 5 && fields.length != 6) {
      throw new BadInputException(
          "--cron",
          "\""
              + expression
              + "\" does not have the five fields minute, hour, day, month and weekday, as \"30 2 * * 1-5\" has");
    }
    try {
      String all = (fields.length == 5 ? "0 " : "") + String.join(" ", fields);
      return new CronTimes(all.split(" ", -1), zoneId);
    } catch (IllegalArgumentException e) {
      String problem =
          String.valueOf(e.getMessage()).replace("Failed to parse cron expression. ", "");
      throw new BadInputException(
          "--cron", "\"" + expression + "\" is not a cron expression: " + problem);
    }
  }

  ZoneId zone() {
    return zone;
  }

  /** The first time after this instant; empty for a day that never comes, such as 30 February. */
  Optional<Instant> next(Instant after) {
    Instant from = after.truncatedTo(ChronoUnit.SECONDS);
    return followsRealTime ? nextInRealTime(from) : nextFixed(from);
  }

  /** The last time in {@code (after, until]}, where there is known to be one. */
  Instant last(Instant after, Instant until) {
    long low = after.getEpochSecond();
    long high = until.getEpochSecond();
    while (high - low > 1) {
      long middle = low + (high - low) / 2;
      if (next(Instant.ofEpochSecond(middle)).filter(time -> !time.isAfter(until)).isPresent()) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Instant.ofEpochSecond(high);
  }

  private Optional<Instant> nextInRealTime(Instant after) {
    Instant from = after;
    while (true) {
      ZoneOffset offset = zone.getRules().getOffset(from.plusSeconds(1));
      ZoneOffsetTransition change = zone.getRules().nextTransition(from.plusSeconds(1));
      Optional<Instant> next =
          nextLocal(LocalDateTime.ofInstant(from, offset)).map(time -> time.toInstant(offset));
      if (next.isEmpty() || change == null || next.get().isBefore(change.getInstant())) {
        return next;
      }
      from = change.getInstant().minusSeconds(1);
    }
  }

  private Optional<Instant> nextFixed(Instant after) {
    Optional<LocalDateTime> local = nextLocal(LocalDateTime.ofInstant(after, zone));
    while (local.isPresent()) {
      ZoneOffsetTransition change = zone.getRules().getTransition(local.get());
      Instant next =
          change != null && change.isGap()
              ? change.getInstant()
              : local.get().atZone(zone).toInstant();
      if (next.isAfter(after)) {
        return Optional.of(next);
      }
      local = nextLocal(local.get());
    }
    return Optional.empty();
  }

  /** The library is asked in UTC, so that it sees a calendar and none of the clock's changes. */
  private Optional<LocalDateTime> nextLocal(LocalDateTime after) {
    ZonedDateTime from = after.atZone(ZoneOffset.UTC);
    // Dates and weekdays fall together in the same way every 28 years, and every 40 across 2100.
    while (from.getYear() <= after.getYear() + 40) {
      List<ZonedDateTime> next =
          Stream.of(byDate.nextExecution(from), byWeekday.nextExecution(from))
              .flatMap(Optional::stream)
              .sorted()
              .toList();
      if (!needsBothDays || (next.size() == 2 && next.get(0).equals(next.get(1)))) {
        return next.stream().findFirst().map(ZonedDateTime::toLocalDateTime);
      }
      if (next.size() < 2) {
        break;
      }
      from = next.get(1).minusSeconds(1);
    }
    return Optional.empty();
  }

  private static ExecutionTime parse(String... fields) {
    return ExecutionTime.forCron(PARSER.parse(String.join(" ", fields)));
  }

  private static ZoneId zone(String name) {
    String known =
        ZoneId.getAvailableZoneIds().stream().filter(name::equalsIgnoreCase).findAny().orElse(name);
    try {
      return ZoneId.of(name.isEmpty() ? "UTC" : known);
    } catch (DateTimeException e) {
      throw new BadInputException(
          "--zone", "unknown zone \"" + name + "\"; use an IANA name, like Europe/Berlin or UTC");
    }
  }
}
