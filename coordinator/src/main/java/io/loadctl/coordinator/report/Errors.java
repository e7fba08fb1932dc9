package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.ErrorRow;
import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Groups the holders' troubles by cause, so that forty agents with one cause make one line. */
public final class Errors {
  private static final int MAX_ROWS = 50;
  private static final int MAX_NAMES = 5;
  private static final int MAX_CAUSES = 3;

  private Errors() {}

  /** The commonest first. */
  static List<ErrorRow> rows(List<HolderRecord> holders) {
    Map<String, ErrorRow.Builder> rows = new LinkedHashMap<>();
    Set<List<String>> named = new HashSet<>();
    for (HolderRecord holder : holders) {
      HolderReport report = holder.getReport();
      List<Fault> faults = new ArrayList<>(report.getFaultsList());
      String error = report.getError();
      if (!error.isEmpty() && faults.stream().noneMatch(fault -> fault.getText().equals(error))) {
        long skipped = report.getStreamsList().stream().mapToLong(Counters::getSkipped).sum();
        faults.add(Fault.newBuilder().setText(error).setCount(1).setSkipped(skipped).build());
      }
      for (Fault fault : faults) {
        ErrorRow.Builder row =
            rows.computeIfAbsent(fault.getText(), text -> ErrorRow.newBuilder().setText(text));
        row.setCount(row.getCount() + fault.getCount())
            .setFailed(row.getFailed() + fault.getFailed())
            .setUnknown(row.getUnknown() + fault.getUnknown())
            .setSkipped(row.getSkipped() + fault.getSkipped());
        if (named.add(List.of(fault.getText(), holder.getAgent()))) {
          row.addAgents(holder.getAgent());
        }
      }
    }
    return rows.values().stream()
        .map(ErrorRow.Builder::build)
        .sorted(Comparator.comparingLong(ErrorRow::getCount).reversed())
        .limit(MAX_ROWS)
        .toList();
  }

  /** Such as "3 of 40 agents cannot reach tcp://logs:514: connection refused (a, b, c)". */
  public static String sentence(Map<String, List<String>> agentsByCause, int agents) {
    List<String> parts = new ArrayList<>();
    agentsByCause.entrySet().stream()
        .sorted(Comparator.comparingInt(cause -> -cause.getValue().size()))
        .limit(MAX_CAUSES)
        .forEach(cause -> parts.add(sentence(cause.getKey(), cause.getValue(), agents)));
    if (agentsByCause.size() > MAX_CAUSES) {
      parts.add("and " + (agentsByCause.size() - MAX_CAUSES) + " more in the report");
    }
    return String.join("; ", parts);
  }

  private static String sentence(String predicate, List<String> names, int agents) {
    return agents == 1
        ? "agent " + names.get(0) + " " + predicate
        : names.size() + " of " + agents + " agents " + predicate + " (" + names(names) + ")";
  }

  /** The first few names, and how many more there are. */
  public static String names(List<String> names) {
    String first = names.stream().limit(MAX_NAMES).collect(Collectors.joining(", "));
    return names.size() > MAX_NAMES
        ? first + " and " + (names.size() - MAX_NAMES) + " more"
        : first;
  }
}
