package io.loadctl.coordinator.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.traffic.input.BadInputException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronTimesTest {
  private static final int[] LOWEST = {0, 0, 1, 1, 0};
  private static final int[] HIGHEST = {59, 23, 31, 12, 7};

  // Berlin jumps from 02:00 to 03:00 on 29 March 2026, and from 03:00 back to 02:00 on 25 October.
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "30 2 * * * | Europe/Berlin | 2026-03-28T12:00Z | 2026-03-29T03:00+02:00 2026-03-30T02:30+02:00",
        "30 2 * * * | europe/berlin | 2026-10-24T12:00Z | 2026-10-25T02:30+02:00 2026-10-26T02:30+01:00",
        "30 2 * * * | Europe/Berlin | 2026-10-25T01:10Z | 2026-10-26T02:30+01:00",
        "0 2,3 * * * | Europe/Berlin | 2026-03-28T12:00Z | 2026-03-29T03:00+02:00 2026-03-30T02:00+02:00",
        "30 * * * * | Europe/Berlin | 2026-03-29T00:00Z | 2026-03-29T01:30+01:00 2026-03-29T03:30+02:00",
        "@hourly | Europe/Berlin | 2026-10-24T23:30Z | 2026-10-25T02:00+02:00 2026-10-25T02:00+01:00 2026-10-25T03:00+01:00",
        "15 2 * * * | Australia/Lord_Howe | 2026-10-03T00:00Z | 2026-10-04T02:30+11:00 2026-10-05T02:15+11:00",
        "@daily | America/Santiago | 2026-09-05T12:00Z | 2026-09-06T01:00-03:00 2026-09-07T00:00-03:00",
        "0 0 29 2 * | UTC | 2026-01-01T00:00Z | 2028-02-29T00:00Z 2032-02-29T00:00Z",
        "0 9 * Jan MON-fri | UTC | 2026-01-02T10:00Z | 2026-01-05T09:00Z",
        "0 9 * * sat-sun | UTC | 2026-01-02T10:00Z | 2026-01-03T09:00Z 2026-01-04T09:00Z 2026-01-10T09:00Z",
        "0 9 * * sun-mon | UTC | 2026-01-02T10:00Z | 2026-01-04T09:00Z 2026-01-05T09:00Z 2026-01-11T09:00Z",
        "0 0 13 * 5 | UTC | 2026-01-08T00:00Z | 2026-01-09T00:00Z 2026-01-13T00:00Z 2026-01-16T00:00Z",
        "*/20 * * * * * | UTC | 2026-01-01T00:00:30Z | 2026-01-01T00:00:40Z 2026-01-01T00:01Z"
      })
  void firesWhenCronWould(String cron, String zone, OffsetDateTime from, String expected) {
    CronTimes times = CronTimes.of(cron, zone);
    Instant at = from.toInstant();
    for (String time : expected.split(" ", -1)) {
      at = times.next(at).orElseThrow();
      assertThat(at.atZone(times.zone()).toOffsetDateTime()).isEqualTo(OffsetDateTime.parse(time));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "* * * *",
        "60 * * * *",
        "* 24 * * *",
        "* * 0 * *",
        "* * * 13 *",
        "* * * * 8",
        "*/0 * * * *",
        "5-1 * * * *",
        "a b c d e",
        "@reboot",
        "1,,2 * * * *",
        "- * * * *",
        "99999999999 * * * *"
      })
  void refusesWhatIsNoExpression(String cron) {
    assertThatThrownBy(() -> CronTimes.of(cron, ""))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("--cron");
  }

  @Test
  void findsTheLastOfMillionsOfMissedTimes() {
    Instant last =
        CronTimes.of("*/7 * * * * *", "")
            .last(Instant.EPOCH, Instant.parse("2026-01-01T00:00:20Z"));

    assertThat(last).isEqualTo("2026-01-01T00:00:14Z");
  }

  @Property(tries = 300, seed = "1")
  void agreesWithReadingEveryMinuteOfTheCalendarByCrontabsRules(@ForAll long seed) {
    Random random = new Random(seed);
    List<Set<Integer>> sets = Stream.<Set<Integer>>generate(HashSet::new).limit(5).toList();
    List<String> fields =
        IntStream.range(0, 5)
            .mapToObj(i -> field(random, LOWEST[i], HIGHEST[i], sets.get(i)))
            .toList();
    boolean both = fields.get(2).startsWith("*") || fields.get(4).startsWith("*");
    LocalDateTime from = LocalDateTime.of(2026, 1, 1, 0, 0).plusMinutes(random.nextInt(1_000_000));

    Optional<Instant> expected =
        from.toLocalDate()
            .datesUntil(from.toLocalDate().plusYears(40))
            .filter(
                day -> {
                  int weekday = day.getDayOfWeek().getValue();
                  boolean byDate = sets.get(2).contains(day.getDayOfMonth());
                  boolean byWeekday =
                      sets.get(4).contains(weekday) || sets.get(4).contains(weekday % 7);
                  return sets.get(3).contains(day.getMonthValue())
                      && (both ? byDate && byWeekday : byDate || byWeekday);
                })
            .flatMap(day -> IntStream.range(0, 1440).mapToObj(day.atStartOfDay()::plusMinutes))
            .filter(
                time ->
                    time.isAfter(from)
                        && sets.get(1).contains(time.getHour())
                        && sets.get(0).contains(time.getMinute()))
            .findFirst()
            .map(time -> time.toInstant(ZoneOffset.UTC));

    String cron = String.join(" ", fields);
    assertThat(CronTimes.of(cron, "").next(from.toInstant(ZoneOffset.UTC)))
        .as(cron + " after " + from)
        .isEqualTo(expected);
  }

  private static String field(Random random, int lowest, int highest, Set<Integer> values) {
    int kind = random.nextInt(6);
    int first = kind < 2 ? lowest : random.nextInt(lowest, highest + 1);
    int last = kind < 2 ? highest : kind == 2 ? first : random.nextInt(first, highest + 1);
    int step =
        kind == 1 || kind == 4 ? random.nextInt(1, 7) : kind == 5 ? Math.max(1, last - first) : 1;
    IntStream.iterate(first, value -> value <= last, value -> value + step).forEach(values::add);
    return List.of(
            "*",
            "*/" + step,
            "" + first,
            first + "-" + last,
            first + "-" + last + "/" + step,
            last + "," + first)
        .get(kind);
  }
}
