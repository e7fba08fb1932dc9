package io.loadctl.coordinator.history;

import com.google.protobuf.InvalidProtocolBufferException;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ScheduleRecord;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Drops the runs that are past the stored retention, unless they are in use as a baseline. */
final class Pruning {
  private static final long DEFAULT_AGE_MILLIS = Duration.ofDays(90).toMillis();
  private static final int DEFAULT_RUNS = 1000;

  private Pruning() {}

  static int store(Connection connection, Retention retention) throws SQLException {
    Duration age = retention.age();
    return Database.update(
        connection,
        "UPDATE retention SET age_ms = coalesce(?, age_ms, ?), runs = coalesce(?, runs, ?)",
        age == null ? null : age.toMillis(),
        DEFAULT_AGE_MILLIS,
        retention.runs(),
        DEFAULT_RUNS);
  }

  static boolean isStored(Connection connection) throws SQLException {
    return !Database.query(connection, row -> true, "SELECT 1 FROM retention WHERE runs > 0")
        .isEmpty();
  }

  /** {@code running} are the specs of runs that have not ended. Returns how many it dropped. */
  static int prune(Connection connection, long nowMillis, List<RunSpec> running)
      throws SQLException {
    String kept =
        "SELECT id FROM runs WHERE ended_ms >= ? - (SELECT coalesce(age_ms, ?) FROM retention)"
            + " ORDER BY ended_ms DESC, id DESC LIMIT (SELECT coalesce(runs, ?) FROM retention)";
    Object[] values = {nowMillis, DEFAULT_AGE_MILLIS, DEFAULT_RUNS};
    Set<String> past =
        new HashSet<>(
            Database.query(
                connection,
                row -> row.getString(1),
                "SELECT id FROM runs WHERE id NOT IN (" + kept + ")",
                values));
    if (past.isEmpty()) {
      return 0;
    }
    List<RunSpec> users = new ArrayList<>(running);
    users.addAll(
        Database.query(connection, Pruning::scheduledSpec, "SELECT record FROM schedules"));
    users.addAll(
        Database.query(
            connection,
            row -> ReportCodec.unpack(row).getSpec(),
            "SELECT summary FROM runs WHERE id IN (" + kept + ")",
            values));
    for (BaselineChoice choice :
        users.stream().flatMap(spec -> BaselineChoice.of(spec).stream()).distinct().toList()) {
      choice.ids(connection).forEach(past::remove);
    }
    for (String id : past) {
      Database.update(connection, "DELETE FROM runs WHERE id = ?", id);
    }
    return past.size();
  }

  private static RunSpec scheduledSpec(ResultSet row) throws SQLException {
    try {
      return ScheduleRecord.parseFrom(row.getBytes(1)).getSchedule().getSpec();
    } catch (InvalidProtocolBufferException e) {
      throw new SQLException("a schedule in it is damaged", e);
    }
  }
}
