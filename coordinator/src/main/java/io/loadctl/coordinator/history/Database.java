package io.loadctl.coordinator.history;

import io.loadctl.coordinator.file.PrivateFiles;
import io.loadctl.runtime.process.NativeLibraries;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * One SQLite file, opened at its first use. It keeps the rollback journal: unlike a write-ahead
 * log, that can still be read on a full disk. Thread-safe.
 */
final class Database implements AutoCloseable {
  private static final int LOCK_WAIT_MILLIS = 30_000;

  private final Path file;
  private final Path directory;
  private @Nullable Connection connection;
  private boolean closed;

  @FunctionalInterface
  interface Sql<I, O> {
    O apply(I input) throws SQLException;
  }

  Database(Path directory) {
    this.directory = directory;
    this.file = directory.resolve("history.db");
  }

  synchronized void open() throws IOException {
    try {
      connection();
    } catch (SQLException e) {
      throw failure("open", e);
    }
  }

  /** Creates no file, and loads no library, to find that nothing was ever stored. */
  synchronized <T> List<T> read(Sql<ResultSet, T> row, String sql, Object... values)
      throws IOException {
    try {
      return connection == null && !Files.exists(file)
          ? List.of()
          : query(connection(), row, sql, values);
    } catch (SQLException e) {
      throw failure("read", e);
    }
  }

  synchronized <T> T write(Sql<Connection, T> work) throws IOException {
    try {
      return transaction(connection(), work);
    } catch (SQLException e) {
      throw failure("write", e);
    }
  }

  static <T> T transaction(Connection connection, Sql<Connection, T> work) throws SQLException {
    // IMMEDIATE waits for the lock. A reader that turns writer would be refused at once instead.
    update(connection, "BEGIN IMMEDIATE");
    try {
      T result = work.apply(connection);
      update(connection, "COMMIT");
      return result;
    } catch (SQLException | RuntimeException e) {
      try {
        update(connection, "ROLLBACK");
      } catch (SQLException rolledBackBySqlite) {
        e.addSuppressed(rolledBackBySqlite);
      }
      throw e;
    }
  }

  static <T> List<T> query(
      Connection connection, Sql<ResultSet, T> row, String sql, Object... values)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql);
        ResultSet rows = bind(statement, values).executeQuery()) {
      List<T> results = new ArrayList<>();
      while (rows.next()) {
        results.add(row.apply(rows));
      }
      return results;
    }
  }

  static int update(Connection connection, String sql, @Nullable Object... values)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return bind(statement, values).executeUpdate();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      LoggerFactory.getLogger(Database.class).warn("cannot close {}: {}", file, e.getMessage());
    }
    connection = null;
  }

  private static PreparedStatement bind(PreparedStatement statement, @Nullable Object... values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private Connection connection() throws SQLException {
    if (closed) {
      throw new SQLException("it is closed");
    }
    if (connection != null) {
      return connection;
    }
    try {
      PrivateFiles.createFile(file);
    } catch (IOException e) {
      throw new SQLException(TextFiles.reason(e), e);
    }
    NativeLibraries.chooseFolder(directory);
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout(LOCK_WAIT_MILLIS);
    config.setTempStore(SQLiteConfig.TempStore.MEMORY);
    config.setGetGeneratedKeys(false);
    // As a URI, so that a "?" in the path is not read as the start of options.
    Connection opened = config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri());
    try {
      Migrations.apply(opened, Migrations.STEPS);
    } catch (SQLException e) {
      opened.close();
      throw e;
    }
    connection = opened;
    return opened;
  }

  private IOException failure(String verb, SQLException e) {
    String reason =
        switch (SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xff)) {
          case SQLITE_FULL -> "the disk is full; free some space, or choose another --data-dir";
          case SQLITE_BUSY -> "another process has kept it locked for 30 s";
          case SQLITE_READONLY, SQLITE_CANTOPEN -> "it or its directory is not writable";
          case SQLITE_CORRUPT, SQLITE_NOTADB ->
              "it is damaged; move it away to begin a new history";
          default ->
              e.getCause() != null
                      && String.valueOf(e.getCause().getMessage()).contains("native library")
                  ? "SQLite's library cannot be unpacked and run; name a writable directory that is not mounted noexec with -Dorg.sqlite.tmpdir"
                  : String.valueOf(e.getMessage());
        };
    return new IOException("cannot " + verb + " the history in " + file + ": " + reason, e);
  }
}
