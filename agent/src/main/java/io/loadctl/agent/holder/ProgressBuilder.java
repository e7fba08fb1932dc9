package io.loadctl.agent.holder;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.HolderSecond;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.HdrHistogram.Histogram;

/** The counters of a holder's send loops, added up into its report. */
final class ProgressBuilder {
  final HolderReport.Builder report = HolderReport.newBuilder();
  final List<LedgerSums> streams;
  final Histogram lagMicros = new Histogram(2);
  final long[] priorities = new long[SendCounters.PRIORITIES];

  /** The first second that some send loop is still counting. */
  long openSecond = Long.MAX_VALUE;

  long heldByTarget;
  long heldByGenerator;
  long settledAt;
  long closingNanos;

  private final NavigableMap<Long, LedgerSums> seconds = new TreeMap<>();
  private final Map<String, Fault> faults = new LinkedHashMap<>();

  ProgressBuilder(int streamCount) {
    streams = Stream.generate(LedgerSums::new).limit(streamCount).toList();
  }

  LedgerSums second(long second) {
    return seconds.computeIfAbsent(second, key -> new LedgerSums());
  }

  void add(Fault fault) {
    faults.merge(
        fault.getText(),
        fault,
        (a, b) ->
            a.toBuilder()
                .setCount(a.getCount() + b.getCount())
                .setFirstNanos(Math.min(a.getFirstNanos(), b.getFirstNanos()))
                .build());
  }

  HolderReport.Builder toReport() {
    streams.forEach(counts -> report.addStreams(counts.toProto()));
    seconds
        .headMap(openSecond, false)
        .forEach(
            (second, counts) ->
                report.addSeconds(
                    HolderSecond.newBuilder()
                        .setSecond(second)
                        .setCounters(counts.toProto())
                        .setMaxLagMicros(counts.maxLagMicros)));
    for (int priority = 0; priority < priorities.length; priority++) {
      if (priorities[priority] > 0) {
        report.putPriorities(priority, priorities[priority]);
      }
    }
    if (lagMicros.getTotalCount() > 0) {
      ByteBuffer encoded = ByteBuffer.allocate(lagMicros.getNeededByteBufferCapacity());
      lagMicros.encodeIntoCompressedByteBuffer(encoded, Deflater.BEST_SPEED);
      report.setLagMicros(ByteString.copyFrom(encoded.flip()));
    }
    return report
        .addAllFaults(faults.values())
        .setHeldByTargetNanos(heldByTarget)
        .setHeldByGeneratorNanos(heldByGenerator);
  }
}
