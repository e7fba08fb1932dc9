package io.loadctl.coordinator.replica;

import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SequenceRange;
import io.loadctl.traffic.spec.SpecMigration;
import java.util.List;
import java.util.function.Consumer;

/** Converts a run's record that an earlier release wrote, and leaves one of today as it is. */
final class RecordMigration {
  /** The order of a timeline whose series have no names. */
  private static final List<String> COLUMNS =
      List.of("planned", "sent", "failed", "skipped", "bytes", "lag");

  private RecordMigration() {}

  /** Lists of failed messages leave the record, and are given to {@code saveDeltas}. */
  static RunRecord apply(RunRecord stored, Consumer<DeltaRecord> saveDeltas) {
    RunRecord.Builder run = stored.toBuilder();
    if (run.hasSpec()) {
      SpecMigration.apply(run.getSpecBuilder());
    }
    for (int i = 0; i < run.getTimelineCount(); i++) {
      if (run.getTimeline(i).getName().isEmpty()) {
        run.getTimelineBuilder(i).setName(COLUMNS.get(i));
      }
    }
    DeltaRecord.Builder deltas =
        DeltaRecord.newBuilder().setFormatVersion(run.getFormatVersion()).setRunId(run.getId());
    for (int number = 0; number < run.getHoldersCount(); number++) {
      HolderRecord.Builder holder = run.getHoldersBuilder(number);

      LedgerDelta lists = asDelta(holder.getReport().getSenders());
      if (lists.getSendersCount() > 0) {
        deltas.addDeltasBuilder().setHolder(number).setDelta(lists);
        holder
            .setNextDelta(1)
            .getReportBuilder()
            .getSendersBuilder()
            .clearFailed()
            .clearDisconnects();
      }
    }
    if (deltas.getDeltasCount() > 0) {
      saveDeltas.accept(deltas.build());
    }
    return run.build();
  }

  private static LedgerDelta asDelta(SenderLedger lists) {
    LedgerDelta.Builder delta = LedgerDelta.newBuilder();
    for (SequenceRange range : lists.getFailedList()) {
      delta
          .addSendersBuilder()
          .setSender(range.getSender())
          .addFailed(range.getFrom())
          .addFailed(range.getUntil() - range.getFrom());
    }
    for (SequenceRange at : lists.getDisconnectsList()) {
      delta.addSendersBuilder().setSender(at.getSender()).addDisconnects(at.getFrom());
    }
    return delta.build();
  }
}
