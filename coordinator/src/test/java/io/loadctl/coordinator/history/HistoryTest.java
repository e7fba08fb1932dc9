package io.loadctl.coordinator.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleRecord;
import io.loadctl.proto.v1.TimelineRow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final ListRunsRequest ALL = ListRunsRequest.getDefaultInstance();

  @TempDir Path directory;
  private Instant now = START;

  @Test
  void findsARunByIdNameAndLatestAfterARestart() throws IOException {
    try (History history = open()) {
      history.save(run("c", "other", 3));
      history.save(run("a", "nightly", 1));
      history.save(run("b", "nightly", 2));
      history.save(run("b", "nightly", 2));
    }

    try (History history = open()) {
      assertThat(history.find("a")).contains(run("a", "nightly", 1));
      assertThat(history.find("nightly")).contains(run("b", "nightly", 2));
      assertThat(history.find("latest")).contains(run("c", "other", 3));
      assertThat(history.find("x' OR '1'='1")).isEmpty();
      assertThat(ids(history)).containsExactly("c", "b", "a");
      assertThat(history.list(ALL.toBuilder().setName("nightly").setLimit(1).build()))
          .containsExactly(run("b", "nightly", 2).toBuilder().clearTimeline().build());
    }
  }

  @Test
  void readingNothingCreatesNothing() throws IOException {
    try (History history = open()) {
      assertThat(history.list(ALL)).isEmpty();
    }
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void keepsTheNewestRunsUntilTheyAreTooOld() throws IOException {
    try (History history = open()) {
      history.retain(new Retention(Duration.ofHours(1), 2), List::of);
      for (int second : List.of(2, 3, 1)) {
        history.save(run("r" + second, "", second));
      }
      assertThat(ids(history)).containsExactly("r3", "r2");

      now = START.plusSeconds(3603);
      history.prune();
      assertThat(ids(history)).containsExactly("r3");
    }
  }

  @Test
  void everyUserOfADirectoryAppliesTheRetentionThatIsStoredThere() throws IOException {
    try (History coordinator = open()) {
      coordinator.retain(new Retention(Duration.ofDays(365), null), List::of);
      coordinator.save(run("old", "", 0));
    }
    now = START.plus(Duration.ofDays(200));
    try (History restarted = open()) {
      restarted.retain(Retention.AS_STORED, List::of);
    }
    try (History embedded = open()) {
      embedded.save(run("new", "", 200 * 86_400));
      assertThat(ids(embedded)).containsExactly("new", "old");
    }
  }

  @Test
  void nothingIsDroppedFromACoordinatorsDirectoryUntilItHasStoredItsRetention() throws IOException {
    Files.createFile(directory.resolve(History.COORDINATOR_LOCK));
    now = START.plus(Duration.ofDays(200));
    try (History embedded = open()) {
      embedded.save(run("old", "", 0));
      assertThat(ids(embedded)).containsExactly("old");
    }
  }

  @Test
  void aBaselineIsKeptWhileARunOrAScheduleUsesIt() throws IOException {
    try (History history = open()) {
      for (String id : List.of("by-id", "by-name", "running", "unused")) {
        history.save(run(id, "the-" + id, 1));
      }
      for (int night = 2; night <= 4; night++) {
        history.save(run("night-" + night, "nightly", night).toBuilder().setPassed(true).build());
      }
      history.saveSchedule(
          "a", scheduled(comparedWith("median:2").toBuilder().setName("nightly").build()));
      history.saveSchedule("b", scheduled(comparedWith("the-by-name")));
      history.retain(new Retention(null, 1), () -> List.of(comparedWith("running")));

      history.save(run("user", "", 5).toBuilder().setSpec(comparedWith("by-id")).build());
      assertThat(ids(history))
          .containsExactlyInAnyOrder("user", "by-id", "by-name", "running", "night-3", "night-4");

      history.save(run("later", "", 6));
      assertThat(ids(history)).doesNotContain("user", "by-id");
    }
  }

  private static RunSpec comparedWith(String baseline) {
    return RunSpec.newBuilder().setBaseline(baseline).build();
  }

  private static byte[] scheduled(RunSpec spec) {
    return ScheduleRecord.newBuilder()
        .setSchedule(Schedule.newBuilder().setSpec(spec))
        .build()
        .toByteArray();
  }

  @Test
  void aRunLongerThanTheRetentionIsKeptFromItsEnd() throws IOException {
    now = START.plus(Duration.ofDays(100));
    try (History history = open()) {
      history.save(run("soak", "", 0).toBuilder().setDurationS(100 * 86_400).build());
      history.prune();
      assertThat(ids(history)).containsExactly("soak");
    }
  }

  @Test
  void severalCommandsCanCreateAndFillOneHistoryAtOnce() throws Exception {
    List<Callable<Boolean>> commands =
        IntStream.range(0, 4)
            .<Callable<Boolean>>mapToObj(
                command ->
                    () -> {
                      try (History history = open()) {
                        for (int i = 0; i < 5; i++) {
                          history.save(run(command + "-" + i, "", i));
                        }
                        return history.get(command + "-4").isPresent();
                      }
                    })
            .toList();
    ExecutorService threads = Executors.newCachedThreadPool();
    for (Future<Boolean> command : threads.invokeAll(commands)) {
      assertThat(command.get()).isTrue();
    }
    threads.shutdown();

    try (History history = open()) {
      assertThat(ids(history)).hasSize(20);
    }
  }

  @Test
  void aDirectoryMayHaveAnyName() throws IOException {
    Path odd = directory.resolve("a b?mode=ro&x=%41#");
    try (History history = new History(odd, () -> now)) {
      history.save(run("a", "", 1));
    }
    assertThat(odd.resolve("history.db")).isNotEmptyFile();
    assertThat(
            PosixFilePermissions.toString(Files.getPosixFilePermissions(odd.resolve("history.db"))))
        .isEqualTo("rw-------");
  }

  @Test
  void aNewerFormatIsRefusedAndLeftAlone() throws Exception {
    try (Connection newer = connect()) {
      Database.update(newer, "PRAGMA user_version = 99");
    }
    byte[] before = Files.readAllBytes(directory.resolve("history.db"));

    try (History history = open()) {
      assertThatThrownBy(() -> history.save(run("a", "", 1)))
          .hasMessageContaining("a newer loadctl wrote it (format 99");
    }
    assertThat(directory.resolve("history.db")).hasBinaryContent(before);
  }

  @Test
  void aDamagedFileIsNamedAndLeftAlone() throws IOException {
    Path file = Files.writeString(directory.resolve("history.db"), "not a database".repeat(100));

    try (History history = open()) {
      assertThatThrownBy(history::open).hasMessageContainingAll(file.toString(), "move it away");
    }
    assertThat(file).content().startsWith("not a database");
  }

  @Test
  void aMigrationIsTakenWholeOrNotAtAll() throws Exception {
    try (History history = open()) {
      history.save(run("a", "", 1));
    }
    String addColumn = "ALTER TABLE runs ADD COLUMN note TEXT DEFAULT 'kept'";

    try (Connection connection = connect()) {
      assertThatThrownBy(() -> Migrations.apply(connection, andThen(addColumn, "nonsense")))
          .isInstanceOf(SQLException.class);
      Migrations.apply(connection, andThen(addColumn));
      Migrations.apply(connection, andThen(addColumn));
      assertThat(Database.query(connection, row -> row.getString(1), "SELECT id || note FROM runs"))
          .containsExactly("akept");
    }
  }

  private static List<List<String>> andThen(String... step) {
    return Stream.concat(Migrations.STEPS.stream(), Stream.of(List.of(step))).toList();
  }

  private Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:sqlite:" + directory.resolve("history.db"));
  }

  private History open() {
    return new History(directory, () -> now);
  }

  private static RunReport run(String id, String name, int second) {
    return RunReport.newBuilder()
        .setId(id)
        .setName(name)
        .setState("completed")
        .setStartedAt(START.plusSeconds(second).toString())
        .addTimeline(TimelineRow.newBuilder().setSent(7))
        .build();
  }

  private static List<String> ids(History history) throws IOException {
    return history.list(ListRunsRequest.getDefaultInstance()).stream()
        .map(RunReport::getId)
        .toList();
  }
}
