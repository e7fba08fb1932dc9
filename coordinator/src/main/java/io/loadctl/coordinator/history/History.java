package io.loadctl.coordinator.history;

import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.spec.Redaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The finished runs and the schedules in one data directory. Nothing is opened or loaded before it
 * is needed. Calls block, any thread may make them, and an exception's message is for people.
 */
public final class History implements AutoCloseable {
  /** The file by which a coordinator keeps others out of its directory. */
  public static final String COORDINATOR_LOCK = "coordinator.lock";

  static final String NEWEST_FIRST = " ORDER BY started_ms DESC, id DESC";

  private final Database database;
  private final Path coordinatorLock;
  private final InstantSource clock;
  private volatile Supplier<List<RunSpec>> running = List::of;

  public History(Path dataDir, InstantSource clock) {
    this.database = new Database(dataDir);
    this.coordinatorLock = dataDir.resolve(COORDINATOR_LOCK);
    this.clock = clock;
  }

  /**
   * Stores the retention, which every later user of the directory then applies.
   *
   * @param running the specs of the runs in progress, whose baselines are kept
   */
  public void retain(Retention retention, Supplier<List<RunSpec>> running) throws IOException {
    this.running = running;
    database.write(connection -> Pruning.store(connection, retention));
  }

  /** Opens now, so that a server learns at its start of a disk or a format that it cannot use. */
  public void open() throws IOException {
    database.open();
  }

  /**
   * Stores a finished run, in place of any with its id but with the checks of both, and drops those
   * past the retention.
   */
  public void save(RunReport finished) throws IOException {
    RunReport report = Redaction.of(finished);
    List<RunSpec> users = new ArrayList<>(running.get());
    users.add(report.getSpec());
    long started =
        report.getStartedAt().isEmpty()
            ? clock.millis()
            : Instant.parse(report.getStartedAt()).toEpochMilli();
    long ended = started + Math.round(report.getDurationS() * 1000);
    database.write(
        connection -> {
          RunReport whole = report;
          for (RunReport stored :
              Database.query(
                  connection,
                  ReportCodec::unpack,
                  "SELECT report FROM runs WHERE id = ?",
                  report.getId())) {
            whole = KeptChecks.with(whole, stored.getChecksList());
          }
          // Old runs go first, so that on a nearly full disk their pages can be used again.
          prune(connection, users);
          Database.update(
              connection,
              "INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
              report.getId(),
              report.getName(),
              report.getSchedule(),
              report.getPassed(),
              started,
              ended,
              ReportCodec.pack(summary(whole)),
              ReportCodec.pack(whole));
          return prune(connection, users);
        });
  }

  /** Drops the runs that have grown too old since the last {@link #save}. */
  public void prune() throws IOException {
    List<RunSpec> users = running.get();
    database.write(connection -> prune(connection, users));
  }

  /** The whole report of exactly this id. */
  public Optional<RunReport> get(String id) throws IOException {
    return newest("id = ?", id);
  }

  /** The whole report of an id, of a name's newest run, or of {@code latest}. */
  public Optional<RunReport> find(String run) throws IOException {
    if (run.equals("latest")) {
      return newest("true");
    }
    Optional<RunReport> byId = get(run);
    return byId.isPresent() || run.isEmpty() ? byId : newest("name = ?", run);
  }

  /**
   * What lists show of a run: all but its agents, timeline, priorities, events and stamp ledger.
   */
  public static RunReport summary(RunReport report) {
    return report.toBuilder()
        .clearAgents()
        .clearTimeline()
        .clearPriorities()
        .clearEvents()
        .clearStampLedger()
        .clearChecks()
        .addAllChecks(report.getChecksList().stream().map(KeptChecks::summary).toList())
        .build();
  }

  /** Newest first, each as its {@link #summary}. */
  public List<RunReport> list(ListRunsRequest request) throws IOException {
    return database.read(
        ReportCodec::unpack,
        "SELECT summary FROM runs WHERE (?1 = '' OR name = ?1) AND (?2 = '' OR schedule = ?2)"
            + NEWEST_FIRST
            + " LIMIT ?3",
        request.getName(),
        request.getSchedule(),
        request.getLimit() <= 0 ? -1 : request.getLimit());
  }

  /** Every stored schedule's record by its name, those of removed schedules too. */
  public Map<String, byte[]> schedules() throws IOException {
    return database
        .read(
            row -> Map.entry(row.getString(1), row.getBytes(2)),
            "SELECT name, record FROM schedules")
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public void saveSchedule(String name, byte[] record) throws IOException {
    database.write(
        connection ->
            Database.update(
                connection, "INSERT OR REPLACE INTO schedules VALUES (?, ?)", name, record));
  }

  @Override
  public void close() {
    database.close();
  }

  private int prune(Connection connection, List<RunSpec> users) throws SQLException {
    // Format 1 has no retention, so only the directory's coordinator knows how much it keeps.
    boolean known = Pruning.isStored(connection) || !Files.exists(coordinatorLock);
    return known ? Pruning.prune(connection, clock.millis(), users) : 0;
  }

  private Optional<RunReport> newest(String condition, Object... values) throws IOException {
    return database
        .read(
            ReportCodec::unpack,
            "SELECT report FROM runs WHERE " + condition + NEWEST_FIRST + " LIMIT 1",
            values)
        .stream()
        .findFirst();
  }
}
