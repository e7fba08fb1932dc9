package io.loadctl.traffic.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.message.Traffic;
import io.loadctl.traffic.profile.Profiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Messages are sent at 2026-09-03T07:05:01.000250999Z, or 1788419101, by an agent in Paris. */
class RetimeTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      textBlock =
          """
          {"__REALTIME_TIMESTAMP":"1773480000000200","_SOURCE_REALTIME_TIMESTAMP":"1773480000000100"} ~ {"__REALTIME_TIMESTAMP":"1788419101000250","_SOURCE_REALTIME_TIMESTAMP":"1788419101000150"}
          {"log":"2026-03-14 10:20:00,100 up\\n","time":"2026-03-14T09:20:00.000Z"} ~ {"log":"2026-09-03 08:05:01,100 up\\n","time":"2026-09-03T07:05:01.000Z"}
          date=2026-03-14 time=04:20:00 eventtime=1773480000123456789 tz="-0500" ~ date=2026-09-03 time=02:05:01 eventtime=1788419101123456789 tz="-0500"
          2026-03-14,09:20:00.500,up ~ 2026-09-03,09:05:01.000,up
          Mar 14 09:20:00 web app: 09:20:00.250 took 00:00:05 since 2026-03-14 09:00:00 ~ Sep  3 09:05:01 web app: 09:05:01.250 took 00:00:05 since 2026-09-03 08:45:01
          ts=2026-03-14T09:20:00Z expires=2026-03-21T09:20:00Z due_date=2026-03-15 ~ ts=2026-09-03T07:05:01Z expires=2026-09-10T07:05:01Z due_date=2026-09-04
          ts=1773480000 id=1773000000 born=1999-03-14T09:20:00Z file=/2026/03/14/a ~ ts=1788419101 id=1773000000 born=1999-03-14T09:20:00Z file=/2026/03/14/a
          Sat Mar 14 09:20:00 CET 2020 up ~ Thu Sep  3 09:05:01 CET 2026 up
          Saturday, March 14, 2026 10:20:00 AM up ~ Thursday, September  3, 2026 09:05:01 AM up
          2026-03-14 09:20:00+05 up ~ 2026-09-03 12:05:01+05 up
          2026-03-04T09:20:00Z at 04/03/2026 09:20:01 ~ 2026-09-03T07:05:01Z at 03/09/2026 07:05:02
          """)
  void everyTimeOfTheEventMovesByTheSameAmount(String line, String retimed) throws IOException {
    assertThat(Traffic.of("replay", save(line), "retime", "true").message(0)).isEqualTo(retimed);
  }

  @Test
  void timesInLaterLinesMoveWithTheirRecord() throws IOException {
    String file =
        save(
            "# Time: 2026-03-14T09:20:00Z",
            "SET timestamp=1773479997;",
            "SELECT '2025-11-02 00:00:00';",
            "# Time: 2026-03-14T09:20:09Z");
    List<String> lines =
        List.of(
            "# Time: 2026-09-03T07:05:01Z",
            "SET timestamp=1788419098;",
            "SELECT '2025-11-02 00:00:00';");

    assertThat(Traffic.of("replay", file, "retime", "true").first(3)).isEqualTo(lines);
    assertThat(Traffic.of("replay", file, "retime", "true", "timing", "original").message(0))
        .isEqualTo(String.join("\n", lines));
  }

  @Test
  void aKeptHeaderLeavesTheTextsTimesToMove() throws IOException {
    String file = save("Mar 14 09:20:00 web app: \"since\" 2026-03-14 09:19:00");

    assertThat(
            Traffic.of("replay", file, "retime", "true", "keep-header", "true", "format", "json")
                .message(0))
        .contains("\\\"since\\\" 2026-09-03 09:04:01\"");
  }

  @Test
  void theOrderOfDayAndMonthIsNeverGuessed() throws IOException {
    String file = save("01/02/2026 08:00:00 a", "01/03/2026 08:00:00 b");
    String[] readings = {
      "\"01/02/2026 08:00:00\"",
      "--date-order day-first for 1 February",
      "--date-order month-first for 2 January"
    };

    assertThat(Traffic.refusal("replay", file, "retime", "true")).contains(readings);
    assertThat(Traffic.refusal("replay", file, "timing", "original")).contains(readings);
    assertThat(Traffic.of("replay", file, "retime", "true", "date-order", "day-first").message(0))
        .isEqualTo("03/09/2026 09:05:01 a");
    assertThat(gapHours(file, "month-first")).isEqualTo(24);
    assertThat(gapHours(file, "day-first")).isEqualTo(28 * 24);
  }

  @Test
  void theOrderIsNotAskedForWhereTheFileShowsItOrItChangesNothing() throws IOException {
    String shown = save("11/03/2026 08:00:00 a", "12/03/2026 09:00:00 b", "13/03/2026 08:00:00 c");
    String oneDay = save("01/02/2026 08:00:00 a", "01/02/2026 09:00:00 b");

    assertThat(Traffic.of("replay", shown, "retime", "true").message(0))
        .isEqualTo("03/09/2026 09:05:01 a");
    assertThat(gapHours(shown, "")).isEqualTo(25);
    assertThat(gapHours(oneDay, "")).isEqualTo(1);
    assertThat(Traffic.refusal("replay", shown, "retime", "true", "date-order", "month-first"))
        .contains("its dates have the day first");
  }

  private static long gapHours(String file, String order) {
    Traffic traffic = Traffic.of("replay", file, "timing", "original", "date-order", order);
    return Math.round(Profiles.of(traffic.spec(), 0, List.of()).dueAt(1) / 3.6e12);
  }

  private String save(String... lines) throws IOException {
    return Files.write(Files.createTempFile(folder, "log", ""), List.of(lines)).toString();
  }
}
