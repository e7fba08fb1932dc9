package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.RunReport;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The verdict's clauses on the search load. */
final class QueryWording {
  private QueryWording() {}

  /** Wrong answers first. One reason is given, since queries mostly fail for the same one. */
  static List<String> problems(RunReport report) {
    return Stream.of(
            clause(report, QueryRow::getWrong, "got a wrong answer", QueryRow::getFirstWrong),
            clause(report, QueryRow::getFailed, "failed", QueryRow::getFirstFailure))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> clause(
      RunReport report,
      ToLongFunction<QueryRow> count,
      String what,
      Function<QueryRow, String> why) {
    List<QueryRow> rows =
        report.getQueriesList().stream().filter(row -> count.applyAsLong(row) > 0).toList();
    String counts =
        rows.stream()
            .map(
                row ->
                    "%s of %s %s"
                        .formatted(
                            Phrases.count(count.applyAsLong(row)),
                            Phrases.count(row.getPlanned()),
                            row.getName()))
            .collect(Collectors.joining(" and "));
    return rows.stream()
        .findFirst()
        .map(first -> "%s queries %s (%s)".formatted(counts, what, why.apply(first)));
  }
}
