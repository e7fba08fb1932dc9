package io.loadctl.coordinator.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.loadctl.coordinator.run.Run;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.SenderDelta;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SeriesRecord;
import io.loadctl.proto.v1.WireSpec;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordMigrationTest {
  private final RunRecord.Builder old =
      RunRecord.newBuilder().setId("run").setFormatVersion(Run.RECORD_FORMAT);
  @TempDir Path dataDir;

  @Test
  void listsOfFailedMessagesBecomeADeltaThatTheRecordCounts() {
    SenderLedger.Builder lists = old.addHoldersBuilder().getReportBuilder().getSendersBuilder();
    lists.addFailedBuilder().setSender(1).setFrom(5).setUntil(7);
    lists.addDisconnectsBuilder().setSender(1).setFrom(10).setUntil(10);

    assertThat(read().getHolders(0).getNextDelta()).isOne();
    assertThat(
            new RecordFiles(dataDir)
                .loadDeltas("run")
                .get(0)
                .getDeltas(0)
                .getDelta()
                .getSendersList())
        .extracting(
            SenderDelta::getSender, SenderDelta::getFailedList, SenderDelta::getDisconnectsList)
        .containsExactly(tuple(1, List.of(5L, 2L), List.of()), tuple(1, List.of(), List.of(10L)));
  }

  @Test
  void theTimelineIsNamedByPosition() {
    old.addTimelineBuilder();
    old.addTimelineBuilder();

    assertThat(read().getTimelineList())
        .extracting(SeriesRecord::getName)
        .containsExactly("planned", "sent");
  }

  @Test
  void theOldHttpSettingsMoveToTheirNewFieldsWhereTheyHadAnEffect() {
    for (String target : List.of("http://logs/in", "tcp://logs:514")) {
      old.getSpecBuilder()
          .addStreamsBuilder()
          .getWireBuilder()
          .addTargets(target)
          .setHttpBatch(7)
          .setHttpAuthEnv("LOADCTL_HTTP_A");
    }

    assertThat(read().getSpec().getStreamsList())
        .map(stream -> stream.getWire().toBuilder().clearTargets().build())
        .containsExactly(
            WireSpec.newBuilder().setBatch(7).setAuthEnv("LOADCTL_HTTP_A").build(),
            WireSpec.getDefaultInstance());
  }

  private RunRecord read() {
    new RecordFiles(dataDir).save(old.build());
    return new RecordFiles(dataDir).load().get(0);
  }
}
