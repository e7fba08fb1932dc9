package io.loadctl.coordinator.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.HolderDelta;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointsTest {
  @TempDir Path home;

  @Test
  void aRecordReplacesTheOneBeforeAndDeltasAddUp() {
    RecordFiles files = new RecordFiles(home);
    files.save(record(1, 10));
    files.saveDeltas(deltas(0));
    files.save(record(1, 20));
    files.saveDeltas(deltas(1));

    RecordFiles restarted = new RecordFiles(home);
    assertThat(restarted.load()).containsExactly(record(1, 20));
    assertThat(restarted.loadDeltas("run")).containsExactly(deltas(0), deltas(1));

    restarted.remove("run");
    assertThat(home.resolve("live")).isEmptyDirectory();
  }

  @Test
  void aDeltaThatACrashHasTornDoesNotHideThoseThatFollow() throws IOException {
    RecordFiles files = new RecordFiles(home);
    files.saveDeltas(deltas(0));
    Files.write(home.resolve("live/run.deltas"), new byte[] {40, 8, 1}, StandardOpenOption.APPEND);

    assertThat(files.loadDeltas("run")).containsExactly(deltas(0));
    files.saveDeltas(deltas(1));
    assertThat(files.loadDeltas("run")).containsExactly(deltas(0), deltas(1));
  }

  @Test
  void aRecordThatIsDamagedOrOfAnotherFormatIsLeftAlone() throws IOException {
    RecordFiles files = new RecordFiles(home);
    files.save(record(1, 10).toBuilder().setFormatVersion(99).build());
    Files.writeString(home.resolve("live/other.run"), "not a record");

    assertThat(files.load()).isEmpty();
    assertThat(home.resolve("live/run.run")).exists();
  }

  @Test
  void theLastWriteOfADeposedLeaderDoesNotReplaceItsSuccessors() {
    SharedRecords shared = new SharedRecords(Cluster.alone(), new RecordFiles(home));

    shared.save(record(2, 10));
    shared.save(record(1, 20));

    assertThat(shared.load()).containsExactly(record(2, 10));
  }

  @Test
  void sharedRecordsOutliveEveryMemberAndAreGoneOnceRemoved() {
    Membership cluster = Cluster.alone();
    SharedRecords shared = new SharedRecords(cluster, new RecordFiles(home));
    shared.saveDeltas(deltas(0));
    shared.save(record(1, 10));

    SharedRecords restarted = new SharedRecords(Cluster.alone(), new RecordFiles(home));
    assertThat(restarted.load()).containsExactly(record(1, 10));
    assertThat(restarted.loadDeltas("run")).containsExactly(deltas(0));

    shared.remove("run");
    assertThat(shared.load()).isEmpty();
    assertThat(shared.loadDeltas("run")).isEmpty();
  }

  private static RunRecord record(long term, long savedNanos) {
    return RunRecord.newBuilder()
        .setFormatVersion(1)
        .setId("run")
        .setSpec(RunSpec.getDefaultInstance())
        .setTerm(term)
        .setSavedNanos(savedNanos)
        .build();
  }

  private static DeltaRecord deltas(long number) {
    HolderDelta.Builder delta =
        HolderDelta.newBuilder().setDelta(LedgerDelta.newBuilder().setNumber(number));
    return DeltaRecord.newBuilder().setFormatVersion(1).setRunId("run").addDeltas(delta).build();
  }
}
