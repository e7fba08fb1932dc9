package io.loadctl.traffic.profile;

import static io.loadctl.traffic.profile.RateTableTest.shapes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.traffic.message.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the headings of other tools' exports mean. */
class ExportsTest {
  private static final String MINUTES =
      "\n2026-03-14 09:00:00,600\n2026-03-14 09:01:00,1200\n2026-03-14 09:02:00,300\n";
  private static final List<String> AS_COUNTS =
      List.of("hold(10, 1m)", "hold(20, 1m)", "hold(5, 1m)");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          count(*) ~ 10
          COUNT(1) ~ 10
          count_ ~ 10
          cnt ~ 10
          event_count ~ 10
          RequestCount ~ 10
          Number of events ~ 10
          count(distinct id) ~ 10
          count_over_time({app="rate", path="/s"}[1m]) ~ 10
          sum by (rate) (count_over_time({app="a"} |= "per second" [5m])) ~ 2
          sum(count_over_time({app="a"}[$__auto])) ~ 10
          sum(increase(lines_total[30s])) ~ 20
          sum(rate(lines_count{job="a"}[5m])) ~ 600
          increase(rate_limited_total[1m]) ~ 10
          job:lines:rate5m ~ 600
          bytes_rate({app="a"}[1m]) ~ 600B
          bytes_over_time({app="a"}[1m]) ~ 10B
          sum(bytes) ~ 10B
          per_minute(events) ~ 10
          per_second(count) ~ 600
          eventsPerSecond ~ 600
          events/sec ~ 600
          count per 5 minutes ~ 2
          rate (per minute) ~ 10
          rate [1/min] ~ 10
          rpm ~ 10
          rate_epm ~ 10
          QPS ~ 600
          kEPS ~ 600000
          rate (k/s) ~ 600000
          rate (thousands) ~ 600000
          rate (x10) ~ 6000
          M/min ~ 10000000
          TB per 10 days ~ 694444444.444444444444B
          hourly rate ~ 0.166666666666
          rate (MB/s) ~ 600000000B
          rate_KiB_per_s ~ 614400B
          bytesPerSecond ~ 600B
          MB/min ~ 10000000B
          Mbit/s ~ 75000000B
          throughput (kbps) ~ 75000B
          """)
  void aHeadingSaysWhatSixHundredInAMinutesRowIs(String heading, String rate) {
    assertThat(shapes("time," + quoted(heading) + MINUTES, ""))
        .startsWith("hold(" + rate + ", 1m)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,value",
        "time,messages",
        "Time,Total",
        "bin(1m),n",
        "time,account",
        "time,avg(count)",
        "time,count(*)/60",
        "time,rate(lines[1m]) * 60",
        "Time,rate_limit_count",
        "@timestamp per minute,Average of queue",
        "Time,{rate=\"a\"}",
        ""
      })
  void whereNoHeadingSaysTheUserIsAsked(String header) throws IOException {
    String file = save(header + MINUTES);

    assertThat(Traffic.refusal("shape-file", file))
        .contains("600 is a count for the row's 1m or a rate per second", "--shape-values counts");
    assertThat(stages("shape-file", file, "shape-values", "counts")).isEqualTo(AS_COUNTS);
    assertThat(stages("shape-file", file, "shape-values", "Rates")).startsWith("hold(600, 1m)");
  }

  @Test
  void nobodyIsAskedWhereItMakesNoDifference() {
    assertThat(shapes("time,value\n7,5\n8,6", "")).containsExactly("hold(5, 1s)", "hold(6, 1s)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bin(1m),count(*)\n2026-03-14 09:02:00.000,300\n2026-03-14 09:01:00.000,1200\n2026-03-14 09:00:00.000,600",
        "_time,count,_span\n2026-03-14T09:00:00.000+0000,600,60\n2026-03-14T09:01:00.000+0000,1200,60\n2026-03-14T09:02:00.000+0000,300,60",
        "\"TimeGenerated [UTC]\",count_\n\"3/14/2026, 9:00:00.000 AM\",600\n\"3/14/2026, 9:01:00.000 AM\",1200\n\"3/14/2026, 9:02:00.000 AM\",300",
        "         minute         | count\n------------------------+-------\n 2026-03-14 09:00:00+01 |   600\n 2026-03-14 09:01:00+01 |  1200\n 2026-03-14 09:02:00+01 |   300\n(3 rows)",
        "+---+---+\n| COUNT(*) | m |\n+---+---+\n| 600 | 2026-03-14 09:00 |\n| 1200 | 2026-03-14 09:01 |\n| 300 | 2026-03-14 09:02 |\n| 2100 | NULL |\n+---+---+\n4 rows in set (0.01 sec)",
        "bucket                  cnt\n----------------------- -----\n2026-03-14 09:00:00.000   600\n2026-03-14 09:01:00.000  1200\n2026-03-14 09:02:00.000   300\n\n(3 rows affected)",
        "┌───┬───┐\n│ ts │ count_star() │\n├───┼───┤\n│ 2026-03-14 09:00:00 │ 600 │\n│ 2026-03-14 09:01:00 │ 1200 │\n│ 2026-03-14 09:02:00 │ 300 │\n└───┴───┘",
        ",time,count\n0,2026-03-14 09:00:00,600\n1,2026-03-14 09:01:00,1200\n2,2026-03-14 09:02:00,300",
        "Date,Time,count\n2026-03-14,23:59,600\n2026-03-15,00:00,1200\n2026-03-15,00:01,300",
        "minute,count\n202603140959,600\n202603141000,1200\n202603141001,300",
        "minute,count\n1773480000,600\n1773480060,1200\n1773480120,300",
        "count,minute\n600,0\n1200,1\n300,2\n2100,Total",
        "time (min),count\nGrand Total,2100\n0,600\n1,1200\n2,300",
        "time_ms,count\n0,600\n60000,1200\n120000,300\nTotal,\"2,100\"",
        "timeMillis,count\n1773480000000,600\n1773480060000,1200\n1773480120000,300\nTOTAL:,2100",
        "bin(1m),count(*)\n,-\n08:00,600\n08:01,1200\n08:02,300",
        "time,rate\n(min),(per minute)\n0,600\n1,1200\n2,300",
        "time (US/Eastern),rate\n0,600 c/m\n60,1200 rpm\n120,300 ops/min",
        "Series,Time,count\nTotal,1773480000,600\nTotal,1773480060,1200\nTotal,1773480120,300"
      })
  void theSameThreeMinutesReadAlikeFromEveryTool(String export) {
    assertThat(shapes(export, "")).isEqualTo(AS_COUNTS);
  }

  @Test
  void aWindowsCountIsARateAndAMissingRowHasNoMessages() {
    assertThat(shapes("Time,count_over_time({a=1}[1m])\n0,600\n15,1200\n60,60", ""))
        .containsExactly("hold(10, 15s)", "hold(20, 15s)", "hold(0, 30s)", "hold(1, 15s)");
  }

  @Test
  void locustsRequestCalledTotalIsNotItsSum() {
    String csv = "Timestamp,Name,Requests/s\n1,Total,4\n1,Aggregated,9\n2,Total,4\n2,Aggregated,8";

    assertThat(shapes(csv, "")).containsExactly("hold(9, 1s)", "hold(8, 1s)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          time,count|0,5|60,NaN|120,5 ~ line 3: "NaN" could mean no messages or no measurement
          time,rate|0,NaN|60,5|120,5 ~ line 2: "NaN" could mean
          time,rate|0,|60,5|120,0 ~ line 2: the series has a gap here
          0,|60,5|120,0 ~ line 1: the series has a gap here
          time,rate (Mb/s)|0,5|60,0 ~ "Mb" could be bits or bytes
          time,count|0,5 req/s|60,0 ~ the unit of its values disagree
          Time,lines_total{job=a}|0,5|1,9 ~ is a running total
          time,rate|0,500 m|60,0 ~ could be thousandths or millions
          time (months),count|0,5|1,5 ~ months differ in length
          time,rate_eu,rate_us|0,5,6|60,0,0 ~ name one with --shape-column
          time,count|0,5|60,6|,7 ~ line 4: "" is not a time
          """)
  void whatCannotBeKnownIsRefused(String rows, String problem) {
    assertThatThrownBy(() -> shapes(rows.replace('|', '\n'), "")).hasMessageContaining(problem);
  }

  @Test
  void theFlagsMustAgreeWithTheFile() throws IOException {
    String file = save("day,count\n01/02/2026,86400\n01/03/2026,86400");

    assertThat(Traffic.refusal("shape-file", file))
        .contains(
            "--date-order day-first for 1 February", "--date-order month-first for 2 January");
    assertThat(stages("shape-file", file, "date-order", "month-first"))
        .containsExactly("hold(1, 24h)", "hold(1, 24h)");
    assertThat(stages("shape-file", file, "date-order", "day-first"))
        .allMatch(stage -> stage.endsWith(" 672h)"));
    assertThat(
            Traffic.refusal("shape-file", file, "date-order", "day-first", "shape-values", "rates"))
        .contains("says that it holds counts");
    assertThat(Traffic.refusal("shape-file", file, "shape-values", "count")).contains("counts");
    assertThat(Traffic.refusal("shape-values", "counts")).contains("it needs --shape-file");
    assertThat(Traffic.refusal("date-order", "day-first"))
        .contains("it needs --replay or --shape-file");
  }

  private static List<String> stages(String... keys) {
    return Traffic.of(keys).spec().getStreams(0).getLoad().getStagesList();
  }

  private static String quoted(String cell) {
    return '"' + cell.replace("\"", "\"\"") + '"';
  }

  private String save(String csv) throws IOException {
    return Files.writeString(folder.resolve("export.csv"), csv).toString();
  }
}
