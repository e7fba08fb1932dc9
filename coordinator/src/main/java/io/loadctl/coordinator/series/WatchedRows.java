package io.loadctl.coordinator.series;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.List;
import java.util.Optional;

/** Sums up what each watched process, cgroup or folder has cost. */
final class WatchedRows {
  private WatchedRows() {}

  static void write(RunReport.Builder report, List<Watched> folders) {
    for (String entry : report.getSpec().getWatchList()) {
      Watched.Builder row = Watched.newBuilder().setWhat(entry);
      series(report, WatchTarget.CPU, entry).ifPresent(cpu -> addCpu(row, report, cpu));
      series(report, WatchTarget.MEMORY, entry)
          .ifPresent(memory -> row.setPeakMemoryBytes(Math.round(memory.getMax())));
      if (row.hasCpuS() || row.hasPeakMemoryBytes()) {
        report.addWatched(row);
      }
      folders.stream()
          .filter(folder -> folder.getWhat().equals(entry))
          .findFirst()
          .ifPresent(folder -> addFolder(folder, report));
    }
  }

  private static void addFolder(Watched folder, RunReport.Builder report) {
    long sent = report.getTotals().getBytes();
    if (!folder.hasDiskGrowthBytes()) {
      report.addNotes("the last size of " + folder.getWhat() + " could not be read");
    } else if (sent > 0) {
      double perByte = (double) folder.getDiskGrowthBytes() / (double) sent;
      report.addWatched(folder.toBuilder().setDiskPerByte(rounded(perByte)));
    } else {
      report.addWatched(folder);
    }
  }

  private static void addCpu(Watched.Builder row, RunReport.Builder report, Series cpu) {
    double seconds = cpu.getMean() * (double) cpu.getSampledS();
    row.setCpuS(rounded(seconds));
    long sent = report.getTotals().getSent();
    if (sent > 0) {
      row.setCpuSPerMillion(rounded(seconds * 1e6 / (double) sent));
    }
    // Whole intervals of load only: the drain is mostly idle, and would make the load look cheap.
    int step = Math.max(1, report.getTimelineStepS());
    double end = Math.max(step, report.getDurationS() + 0.05);
    report.getTimelineList().stream()
        .filter(interval -> interval.getT() + step <= end && interval.containsSeries(cpu.getKey()))
        .mapToDouble(interval -> interval.getSeriesOrThrow(cpu.getKey()))
        .average()
        .ifPresent(cores -> row.setCores(rounded(cores)));
  }

  private static Optional<Series> series(RunReport.Builder report, String name, String entry) {
    return report.getSeriesList().stream()
        .filter(series -> series.getName().equals(name))
        .filter(series -> series.getLabelsOrDefault(WatchTarget.LABEL, "").equals(entry))
        .findFirst();
  }

  private static double rounded(double value) {
    return Math.rint(value * 1e6) / 1e6;
  }
}
