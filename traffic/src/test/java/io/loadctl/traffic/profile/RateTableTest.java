package io.loadctl.traffic.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RateTableTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,rate\n0,1500\n30,2.5\n90,0\n",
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
    assertThat(RateTable.shapes(csv)).containsExactly("hold(1500, 30s)", "hold(2.5, 1m)");
  }

  @Test
  void theLastRateHoldsAsLongAsTheOneBefore() {
    assertThat(RateTable.shapes("0,10\n5,20")).containsExactly("hold(10, 5s)", "hold(20, 5s)");
  }

  @Test
  void whatWouldBeAGuessIsRefusedWithItsLine() {
    assertThatThrownBy(() -> RateTable.shapes("time;rate\n0;1.500\n5;0"))
        .hasMessageContainingAll("line 2", "thousands or a fraction");
    assertThatThrownBy(() -> RateTable.shapes("time,rate\n0,1,500\n5,0"))
        .hasMessageContainingAll("line 2", "found 3");
    assertThatThrownBy(() -> RateTable.shapes("time,rate\n#VALUE!,7\n1,9\n5,0"))
        .hasMessageContainingAll("line 2", "#VALUE!");
    assertThatThrownBy(() -> RateTable.shapes("0:00,1\n0:05,0"))
        .hasMessageContainingAll("line 1", "H:MM:SS");
    assertThatThrownBy(() -> RateTable.shapes("0,1\n9,2\n5,0"))
        .hasMessageContainingAll("line 3", "sort the rows");
  }
}
