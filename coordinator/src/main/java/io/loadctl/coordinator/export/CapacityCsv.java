package io.loadctl.coordinator.export;

import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A search for capacity as CSV: a row for each step, with its queries' figures at the end. */
final class CapacityCsv {
  private CapacityCsv() {}

  static String of(CapacityReport report) {
    List<Map<String, String>> rows =
        report.getStepsList().stream().map(CapacityCsv::cells).toList();
    Set<String> columns = new LinkedHashSet<>(FlatFields.names(CapacityStep.getDescriptor()));
    rows.forEach(row -> columns.addAll(row.keySet()));
    return Csv.of(List.copyOf(columns), rows);
  }

  private static Map<String, String> cells(CapacityStep step) {
    Map<String, String> cells = FlatFields.flat(step);
    cells.putAll(FlatFields.ofQueries(step.getQueriesList()));
    return cells;
  }
}
