package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RequestCounters;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.delivery.Latencies;
import org.HdrHistogram.Histogram;

/**
 * Adds the holders' requests, retries, bytes on the wire and times to acknowledgement to a report.
 */
final class RequestFigures {
  private RequestFigures() {}

  static void addTo(RunReport.Builder report, RunRecord run) {
    Histogram ackMicros = new Histogram(2);
    for (HolderRecord holder : run.getHoldersList()) {
      HolderReport own = holder.getReport();
      Latencies.add(ackMicros, own.getAckMicros());
      for (int stream = 0;
          stream < Math.min(own.getRequestsCount(), report.getStreamsCount());
          stream++) {
        if (own.getRequests(stream).getRequests() > 0) {
          add(own.getRequests(stream), report.getStreamsBuilder(stream).getTotalsBuilder());
          add(own.getRequests(stream), report.getTotalsBuilder());
        }
      }
    }
    if (ackMicros.getTotalCount() > 0) {
      report.setAckMs(Latencies.millis(ackMicros));
    }
  }

  private static void add(RequestCounters counters, Totals.Builder totals) {
    totals
        .setRequests(totals.getRequests() + counters.getRequests())
        .setRetries(totals.getRetries() + counters.getRetries())
        .setWireBytes(totals.getWireBytes() + counters.getWireBytes());
  }
}
