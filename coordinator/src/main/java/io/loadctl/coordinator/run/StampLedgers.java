package io.loadctl.coordinator.run;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.HolderStamps;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.StampLedger;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Puts what a run's holders have sent into its report, and takes it out again. */
public final class StampLedgers {
  /** For the lists of all holders together, before compression. Their due times get the rest. */
  private static final int MAX_LIST_BYTES = 4 << 20;

  private static final int MAX_UNPACKED_BYTES = 64 << 20;

  private StampLedgers() {}

  static ByteString pack(long startNanos, List<Participant> holders) {
    StampLedger.Builder ledger = StampLedger.newBuilder().setStartNanos(startNanos);
    long left = MAX_LIST_BYTES;
    for (Participant holder : holders) {
      HolderStamps.Builder stamps = ledger.addHoldersBuilder();
      stamps.setAgent(holder.agent()).setLost(holder.isLost()).setReport(counts(holder.report()));
      UnsentSequences unsent = holder.stamps.unsent();
      Optional<LedgerDelta> delta = WholeDelta.of(unsent, holder.sentStamps().senders(), left);
      if (delta.isPresent()) {
        stamps
            .setDoubt(unsent.problem())
            .getReportBuilder()
            .getSendersBuilder()
            .addDeltas(delta.get());
        left -= delta.get().getSerializedSize();
      } else {
        stamps.setDoubt(
            "the list of the messages that failed or were malformed was too long for the report");
      }
    }
    for (Participant holder : holders) {
      SenderLedger senders = holder.report().getSenders();
      left -= senders.getSerializedSize();
      if (left >= 0) {
        HolderReport.Builder report = ledger.getHoldersBuilder(holder.number).getReportBuilder();
        report.getSendersBuilder().addAllDueTimes(senders.getDueTimesList());
      }
    }
    return gzip(ledger.build());
  }

  /** Nothing that quotes a target is kept, because secrets cannot be hidden in packed bytes. */
  private static HolderReport.Builder counts(HolderReport all) {
    return HolderReport.newBuilder()
        .addAllStreams(all.getStreamsList())
        .putAllPriorities(all.getPrioritiesMap())
        .addAllStreamPriorities(all.getStreamPrioritiesList())
        .addAllMalformed(all.getMalformedList())
        .setSenders(
            SenderLedger.newBuilder()
                .addAllSettled(all.getSenders().getSettledList())
                .setOmitsRenewals(all.getSenders().getOmitsRenewals()));
  }

  private static ByteString gzip(StampLedger ledger) {
    ByteString.Output packed = ByteString.newOutput();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      ledger.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteString();
  }

  /** For a report that has one. */
  public static StampLedger unpack(RunReport report) {
    try (InputStream in = new GZIPInputStream(report.getStampLedger().newInput())) {
      return StampLedger.parseFrom(in.readNBytes(MAX_UNPACKED_BYTES));
    } catch (IOException e) {
      throw new BadInputException(
          "the stamp_ledger in the report of run " + report.getId() + " is damaged");
    }
  }

  /** The holders as they were when the run ended. */
  public static List<Observation.Holder> holders(StampLedger ledger) {
    List<Observation.Holder> holders = new ArrayList<>();
    for (HolderStamps holder : ledger.getHoldersList()) {
      UnsentSequences unsent = new UnsentSequences();
      holder.getReport().getSenders().getDeltasList().forEach(unsent::add);
      if (!holder.getDoubt().isEmpty()) {
        unsent.giveUp(holder.getDoubt());
      }
      SentStamps stamps = new SentStamps(holder.getReport(), unsent);
      holders.add(
          new Observation.Holder(
              holders.size(), holder.getAgent(), true, holder.getLost(), 0, 0, stamps));
    }
    return holders;
  }
}
