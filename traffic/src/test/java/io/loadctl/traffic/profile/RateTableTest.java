package io.loadctl.traffic.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.profile.RateTable.Options;
import io.loadctl.traffic.profile.RateTable.Values;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RateTableTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,rate\n0,1500\n30,2.5\n90,0\n",
        "# a, \"comment\ntime,rate,\"two\nlines\"\n0, \"1500\" ,\"5\"\" disk\"\n30,2.5\n90,0",
        "0,1500\n30s,2.5\n1m30s,0",
        "Tuesday's load,,\n\nRate,Note,Time (s)\n1500,quiet,0\n,,\n2.5,\"a, b\",30\n0,,90\n",
        "sep=;\ntime;rate\n0;1 500\n30;2,5\n90;0\n",
        "time\trate\n0\t1500\n30\t2.5\n90\t0\n",
        "# a comment\n0   1500\n30  2.5\n90  0\n",
        ",time,rate\n,0,\"1,500\"\n,30,2.5\n,90,0\n",
        "time,rate\n08:00:00,1500\n08:00:30,2.5\n08:01:30,0\n",
        "time,rate\n2026-03-01 23:59:45,1500\n2026-03-02T00:00:15Z,2.5\n2026-03-02T01:01:15+01:00,0\n"
      })
  void aTableReadsTheSameHoweverItWasSaved(String csv) {
    assertThat(shapes(csv, "")).containsExactly("hold(1500, 30s)", "hold(2.5, 1m)");
  }

  @Test
  void theLastRateHoldsAsLongAsTheOneBefore() {
    assertThat(shapes("0,10\n5,20", "")).containsExactly("hold(10, 5s)", "hold(20, 5s)");
  }

  @Test
  void whatWouldBeAGuessIsRefusedWithItsLine() {
    assertThatThrownBy(() -> shapes("time;rate\n0;1.500\n5;0", ""))
        .hasMessageContainingAll("line 2", "thousands or a fraction");
    assertThatThrownBy(() -> shapes("time,rate\n0,1,500\n5,0", ""))
        .hasMessageContainingAll("line 2", "found 3");
    assertThatThrownBy(() -> shapes("time,rate\n#VALUE!,7\n1,9\n5,0", ""))
        .hasMessageContainingAll("line 2", "#VALUE!");
    assertThatThrownBy(() -> shapes("0,1\n\n5,\"2\n9,0", ""))
        .hasMessageContainingAll("line 3", "quote is not closed");
    assertThatThrownBy(() -> shapes("0:00,1\n0:05,0", ""))
        .hasMessageContainingAll("line 1", "H:MM:SS");
    assertThatThrownBy(() -> shapes("0,1\n9,2\n5,0", ""))
        .hasMessageContainingAll("line 3", "sort the rows");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1769846400000|1769846430000|1769846460000",
        "2026-01-31 08:00:00|2026-01-31 08:00:30|2026-01-31 08:01:00",
        "Jan 31, 2026 @ 23:59:30.000|Feb 1, 2026 @ 00:00:00.000|Feb 1, 2026 @ 00:00:30.000",
        "23:59:30|00:00:00|00:00:30",
        "1/2/2026 11:59:30 PM|1/3/2026 12:00:00 AM|1/3/2026 12:00:30 AM",
        "01/02/2026 23:59:30|02/02/2026 00:00:00|02/02/2026 00:00:30",
        "31.01.26 08:00:00|31.01.26 08:00:30|31.01.26 08:01:00"
      })
  void kibanasColumnsHoldCounts(String times) {
    String csv =
        "\"@timestamp per 30 seconds\",\"Count of records\"\n\"%s\",600\n\"%s\",900\n\"%s\",300\n"
            .formatted((Object[]) times.split("\\|", -1));

    assertThat(shapes(csv, "")).containsExactly("hold(20, 30s)", "hold(30, 30s)", "hold(10, 30s)");
    assertThat(plan(csv, 1).total()).isEqualTo(1800);
  }

  @Test
  void anIntervalWithNoRowOrNoCountHasNoMessages() {
    String csv =
        "timestamp per minute,Count\n(UTC),(lines)\n08:00,60\n08:01,(empty)\n08:02,\n08:05,\"1,200\"";

    assertThat(shapes(csv, ""))
        .containsExactly(
            "hold(1, 1m)", "hold(0, 1m)", "hold(0, 1m)", "hold(0, 2m)", "hold(20, 1m)");
  }

  @Test
  void countsAddUpExactlyWhateverTheirRates() {
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("@timestamp per 7 seconds,Count\n");
    long total = 0;
    for (int row = 0; row < 2000; row++) {
      int count = random.nextInt(100_000);
      csv.append(row * 7).append(',').append(count).append('\n');
      total += count;
    }

    assertThat(plan(csv.toString(), 1).total()).isEqualTo(total);
  }

  @Test
  void grafanasSeriesAreChosenByName() {
    String csv =
        """
        sep=,
        "Time","eu","us"
        2026-01-31 08:00:30,0.1234567890123456,2 req/s
        2026-01-31 08:00:15,7,1.5K req/s
        2026-01-31 08:00:00,5,0
        """;

    assertThatThrownBy(() -> shapes(csv, ""))
        .hasMessageContainingAll("line 2", "\"eu\", \"us\"", "--shape-column");
    assertThat(shapes(csv, "US"))
        .containsExactly("hold(0, 15s)", "hold(1.5K, 15s)", "hold(2, 15s)");
    assertThat(RateTable.shapes(csv, new Options("eu", Values.RATES, DayOrder.AMBIGUOUS)))
        .endsWith("hold(0.123456789012, 15s)");
    assertThatThrownBy(() -> shapes(csv, "asia")).hasMessageContaining("\"eu\", \"us\"");
  }

  @ParameterizedTest
  @CsvSource({
    "'', Aggregated, Aggregated, 'line 2: its Name is empty'",
    "/a, /b, Aggregated, 'line 4: no row of the time 1769846401 has the Name Aggregated'",
    "/a, Aggregated, /b, 'no row of the time 1769846402 has the Name Aggregated'"
  })
  void locustsHistoryWithoutASumIsRefused(String a, String b, String c, String problem) {
    String csv =
        "Timestamp,Name,Requests/s\n1769846401,%s,4\n1769846401,%s,9\n1769846402,%s,9\n"
            .formatted(a, b, c);

    assertThatThrownBy(() -> shapes(csv, "")).hasMessageContaining(problem);
  }

  @Test
  void locustsHistoryGivesItsAggregatedRequests() {
    String csv =
        """
        Timestamp,User Count,Type,Name,Requests/s,Failures/s,50%
        1769846400,0,,Aggregated,0.000000,0.000000,N/A
        1769846401,9,GET,/a,4.000000,0.000000,3
        1769846401,9,,Aggregated,12.500000,0.000000,3
        1769846401,9,,Aggregated,12.500000,0.000000,3
        """;

    assertThat(shapes(csv, "")).containsExactly("hold(0, 1s)", "hold(12.5, 1s)");
  }

  @Test
  void whatIsAmbiguousInAnExportIsNamed() {
    assertThatThrownBy(() -> shapes("Time,a\n0,1\n5,\n10,3", ""))
        .hasMessageContainingAll("line 3", "gap", "write 0");
    assertThatThrownBy(() -> shapes("Time,a\n01/02/2026,1\n01/03/2026,2", ""))
        .hasMessageContainingAll("01/02/2026", "day or the month first");
    assertThatThrownBy(() -> shapes("Series;Time;Value\na;0;1\nb;0;2", ""))
        .hasMessageContainingAll("line 3", "one series");
  }

  @Test
  void speedShortensTheCurveAndKeepsItsRates() {
    Profile plan = plan("0,100\n3600,300\n7200,0", 60);

    assertThat(plan.durationNanos()).isEqualTo(Duration.ofMinutes(2).toNanos());
    assertThat(plan.peakRate()).isEqualTo(300);
    assertThat(plan.total()).isEqualTo(24_000);
  }

  private static Profile plan(String csv, double speed) {
    LoadSpec.Builder load = LoadSpec.newBuilder().addAllStages(shapes(csv, "")).setSpeed(speed);
    RunSpec spec = RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setLoad(load)).build();
    return Profiles.of(spec, 0, List.of());
  }

  static List<String> shapes(String csv, String column) {
    return RateTable.shapes(csv, new Options(column, Values.UNKNOWN, DayOrder.AMBIGUOUS));
  }
}
