package io.loadctl.coordinator.history;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Which stored runs a {@code --baseline} stands for.
 *
 * @param lastPassed how many of the last passed runs of {@code name}; 0 if that names one run, by
 *     its id, its name or as {@code latest}
 */
public record BaselineChoice(String name, int lastPassed) {
  private static final Pattern MEDIAN = Pattern.compile("median:([1-9]\\d{0,2})");

  public static Optional<BaselineChoice> of(RunSpec spec) {
    String wanted = spec.getBaseline();
    Matcher median = MEDIAN.matcher(wanted);
    int runs =
        median.matches() ? Integer.parseInt(median.group(1)) : wanted.equals("last-passed") ? 1 : 0;
    return wanted.isEmpty()
        ? Optional.empty()
        : Optional.of(new BaselineChoice(runs > 0 ? spec.getName() : wanted, runs));
  }

  /** Newest first. */
  List<String> ids(Connection connection) throws SQLException {
    if (lastPassed == 0) {
      return Database.query(
          connection,
          row -> row.getString(1),
          "SELECT id FROM runs WHERE ?1 IN (id, name, 'latest') ORDER BY id = ?1 DESC, started_ms DESC, id DESC LIMIT 1",
          name);
    }
    return Database.query(
            connection,
            ReportCodec::unpack,
            "SELECT summary FROM runs WHERE name = ? AND passed" + History.NEWEST_FIRST,
            name)
        .stream()
        .filter(BaselineChoice::counts)
        .limit(lastPassed)
        .map(RunReport::getId)
        .toList();
  }

  /** A run with no end can be stopped and pass, but its length is chance. */
  public static boolean counts(RunReport run) {
    return run.getPassed() && RunState.of(run) == RunState.COMPLETED;
  }
}
