package io.loadctl.coordinator.history;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** The layout of the file, as the steps that lead to it. A released step never changes. */
final class Migrations {
  /** The format version is the number of steps taken. */
  static final List<List<String>> STEPS =
      List.of(
          List.of(
              """
              CREATE TABLE runs (
                id TEXT PRIMARY KEY,
                name TEXT NOT NULL,
                schedule TEXT NOT NULL,
                passed INTEGER NOT NULL,
                started_ms INTEGER NOT NULL,
                ended_ms INTEGER NOT NULL,
                summary BLOB NOT NULL,
                report BLOB NOT NULL)
              """,
              "CREATE INDEX runs_by_start ON runs (started_ms)",
              "CREATE INDEX runs_by_end ON runs (ended_ms)",
              "CREATE INDEX runs_by_name ON runs (name, started_ms)",
              "CREATE INDEX runs_by_schedule ON runs (schedule, started_ms)",
              "CREATE TABLE schedules (name TEXT PRIMARY KEY, record BLOB NOT NULL)"),
          List.of(
              "CREATE TABLE retention (age_ms INTEGER, runs INTEGER)",
              "INSERT INTO retention VALUES (NULL, NULL)"));

  private Migrations() {}

  /** Takes the missing steps, all or none. */
  static void apply(Connection connection, List<List<String>> steps) throws SQLException {
    if (version(connection, steps) == steps.size()) {
      return;
    }
    Database.transaction(
        connection,
        inside -> {
          try (Statement statement = inside.createStatement()) {
            // Asked again, as another process may have migrated while this one waited for the lock.
            for (List<String> step : steps.subList(version(inside, steps), steps.size())) {
              for (String sql : step) {
                statement.execute(sql);
              }
            }
            return statement.execute("PRAGMA user_version = " + steps.size());
          }
        });
  }

  private static int version(Connection connection, List<List<String>> steps) throws SQLException {
    int version = Database.query(connection, row -> row.getInt(1), "PRAGMA user_version").get(0);
    if (version > steps.size()) {
      throw new SQLException(
          "a newer loadctl wrote it (format "
              + version
              + "; this one reads up to "
              + steps.size()
              + "); upgrade, or choose another --data-dir");
    }
    return version;
  }
}
