package io.loadctl.coordinator.series;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.Watched;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunFeedsTest {
  private static final long SECOND = 1_000_000_000;
  private static final ObserverHello CLIENT =
      ObserverHello.newBuilder().setRunId("r").setFeeds(true).build();
  private static final RunSpec SPEC =
      RunSpec.newBuilder()
          .addWatch("disk:/s")
          .setNoThresholds(true)
          .addThresholds("disk_per_byte<0.2")
          .build();

  private final RunFeeds feeds = new RunFeeds("r", SPEC, true);

  @ParameterizedTest
  @CsvSource({"0, false, 10", "23, false, 23", "99, false, 45", "99, true, 0"})
  void afterTheDrainAFolderIsWatchedUntilItHasSettled(int settlesAt, boolean stopped, int ends) {
    int second = -1;
    boolean proceeded;
    do {
      second++;
      tell(second >= settlesAt, second);
      proceeded = feeds.step(draining(second, stopped), true).proceed();
    } while (!proceeded && !feeds.order(CLIENT).orElseThrow().getClosing());

    assertThat(second).isEqualTo(ends);
    assertThat(proceeded).as("before the last sample").isFalse();
  }

  @Test
  void theGrowthIsDividedByTheBytesSentAndAThresholdJudgesIt() {
    RunReport.Builder report = RunReport.newBuilder().setSpec(SPEC);
    report.getTotalsBuilder().setBytes(4000);
    tell(false, 0);

    feeds.describe(report, draining(0, false), false);

    assertThat(Verdict.judge(report.build()))
        .containsExactly(
            ThresholdResult.newBuilder()
                .setRule("disk_per_byte<0.2")
                .setValue(0.25)
                .setDetail("0.25, not settled")
                .build());
  }

  private void tell(boolean settled, int second) {
    Watched.Builder folder =
        Watched.newBuilder().setWhat("disk:/s").setDiskGrowthBytes(1000).setDiskSettled(settled);
    feeds.onUpdate(
        CLIENT,
        FeedUpdate.newBuilder().addWatching("disk:/s").addFolders(folder).build(),
        second * SECOND);
  }

  private static Progress draining(int second, boolean stopped) {
    return new Progress(Stage.DRAINING, second * SECOND, OptionalLong.of(0), stopped, List.of());
  }
}
