package io.loadctl.observer.file;

import static io.loadctl.observer.Arrivals.lines;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdOutputStream;
import io.loadctl.observer.Arrivals;
import io.loadctl.observer.Intake;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Many files, and the ways in which servers and logrotate treat them. */
class ServerFilesTest {
  private final Arrivals arrivals = new Arrivals();
  private final Intake intake = arrivals.intake();
  private final List<FileFollower> followers = new ArrayList<>();
  private final Path home;
  private Instant now = Instant.parse("2026-03-01T12:00:00Z");

  ServerFilesTest(@TempDir Path home) {
    this.home = home;
  }

  @AfterEach
  void close() {
    followers.forEach(FileFollower::close);
  }

  @ParameterizedTest
  @CsvSource({"out/*/*.log, 20", "out, 40", "out/w*b*/a.log, 10", "out/*, 40", "out/web?/*, 0"})
  void aPatternNamesOldAndNewFiles(String pattern, int expected) throws IOException {
    append("out/web1/a.log", lines(900, 910));
    FileFollower follower = follow(pattern);
    append("out/web1/a.log", lines(0, 10));
    append("out/db1/b.log", lines(10, 20));
    append("out/db1/b.txt", lines(20, 30));
    append("out/db1/deeper/c.log", lines(30, 40));

    assertSeenOnce(follower, expected);
  }

  @Test
  void aPathThatExistsAsItIsWrittenIsNoPattern() throws IOException {
    append("a*.log", "");
    FileFollower follower = follow("a*.log");
    append("a*.log", lines(0, 5));
    append("ab.log", lines(5, 10));

    assertSeenOnce(follower, 5);
  }

  @Test
  void theDateMovesOnWithTheClockAndLeavesOldDaysAlone() throws IOException {
    FileFollower follower = follow("*/{date:yyyy/MM-dd}.log");
    append("web/2026/03-01.log", lines(0, 5));
    append("web/2026/02-20.log", lines(100, 105));
    assertSeenOnce(follower, 5);

    now = Instant.parse("2026-03-05T00:00:01Z");
    append("web/2026/03-05.log", lines(5, 10));
    assertSeenOnce(follower, 10);
    assertThat(follower.doubt()).isEmpty();
  }

  @Test
  void aDateWithMinutesIsRefused() {
    assertThatThrownBy(() -> follow("{date:HH-mm}.log")).hasMessageContaining("write * for those");
  }

  @Test
  void thousandsOfFilesNeedFewDescriptorsThoughEachHasAnUnfinishedLine() throws IOException {
    Path descriptors = Programs.requireFile(Path.of("/proc/self/fd"));
    int hosts = 2000;
    FileFollower follower = follow("out/*.log");
    for (int host = 0; host < hosts; host++) {
      append("out/h" + host + ".log", lines(2 * host, 2 * host + 2).substring(0, 80));
    }
    assertSeenOnce(follower, hosts);
    for (int host = 0; host < hosts; host++) {
      append("out/h" + host + ".log", lines(2 * host, 2 * host + 2).substring(80));
    }
    assertSeenOnce(follower, 2 * hosts);

    try (Stream<Path> open = Files.list(descriptors)) {
      assertThat(open.filter(this::leadsIntoHome).count()).isEqualTo(FileReads.MAX_OPEN);
    }
  }

  private boolean leadsIntoHome(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).startsWith(home.toRealPath());
    } catch (IOException closed) {
      return false;
    }
  }

  @Test
  void aClosedFileThatIsRemovedLeavesDoubt() throws IOException {
    FileFollower follower = follow("*.log");
    append("first.log", lines(0, 1));
    catchUp(follower);
    for (int i = 1; i <= FileReads.MAX_OPEN; i++) {
      append("h" + i + ".log", lines(i, i + 1));
    }
    catchUp(follower);
    append("first.log", lines(500, 501));
    Files.delete(home.resolve("first.log"));

    assertSeenOnce(follower, FileReads.MAX_OPEN + 1);
    assertThat(follower.doubt()).contains("first.log was removed");
  }

  @Test
  void aNeighbourWithASimilarNameIsNotFollowed() throws IOException {
    append("web.log", "");
    FileFollower follower = follow("web.log");
    append("web.log", lines(0, 5));
    append("web-1.log", lines(5, 10));

    assertSeenOnce(follower, 5);
  }

  @Test
  void gzipIsReadAsItIsFlushedAndOnlyWhatIsNew() throws IOException {
    Path log = home.resolve("app.log.gz");
    OutputStream first = new GZIPOutputStream(Files.newOutputStream(log), true);
    first.write(lines(900, 950).getBytes(US_ASCII));
    first.flush();
    FileFollower follower = follow("app.log.gz");
    first.write(lines(0, 11).substring(0, 520).getBytes(US_ASCII));
    first.flush();
    assertSeenOnce(follower, 10);

    first.close();
    try (OutputStream second = new GZIPOutputStream(Files.newOutputStream(log, APPEND))) {
      second.write(lines(0, 70_000).substring(520).getBytes(US_ASCII));
    }
    assertSeenOnce(follower, 70_000);
    assertThat(follower.doubt()).isEmpty();
  }

  @Test
  void zstdIsReadAsItIsFlushedAndOnlyWhatIsNew() throws IOException {
    Path log = home.resolve("app.log.zst");
    OutputStream first = new ZstdOutputStream(Files.newOutputStream(log));
    first.write(lines(900, 950).getBytes(US_ASCII));
    first.flush();
    FileFollower follower = follow("app.log.zst");
    first.write(lines(0, 11).substring(0, 520).getBytes(US_ASCII));
    first.flush();
    assertSeenOnce(follower, 10);

    first.close();
    byte[] second = Zstd.compress(lines(0, 70_000).substring(520).getBytes(US_ASCII));
    Files.write(log, Arrays.copyOf(second, second.length / 2), APPEND);
    catchUp(follower);
    Files.write(log, Arrays.copyOfRange(second, second.length / 2, second.length), APPEND);
    assertSeenOnce(follower, 70_000);
    assertThat(follower.doubt()).isEmpty();
  }

  @Test
  void aRotationIntoZstdIsReadFromWhereTheLogWasLeft() throws IOException {
    Path log = home.resolve("app.log");
    FileFollower follower = follow("app.log");
    Files.writeString(log, lines(0, 10));
    assertSeenOnce(follower, 10);

    Files.write(home.resolve("app.log.1.zst"), Zstd.compress(lines(0, 20).getBytes(US_ASCII)));
    Files.writeString(log, lines(20, 30));
    assertSeenOnce(follower, 30);
    assertThat(follower.doubt()).isEmpty();
  }

  @Test
  void anotherCompressionIsNamedAsTheCause() throws IOException {
    FileFollower follower = follow("app.log");
    Files.write(home.resolve("app.log"), new byte[] {(byte) 0xfd, '7', 'z', 'X', 'Z', 0});
    catchUp(follower);

    assertThat(follower.doubt()).contains("app.log: it is compressed with xz");
  }

  @Test
  void aLinkOutOfTheReadableFolderIsNotFollowed() throws IOException {
    append("allowed/a.log", "");
    append("private/b.log", "");
    Files.createSymbolicLink(home.resolve("allowed/b.log"), home.resolve("private/b.log"));
    FileFollower follower =
        follow("allowed/*.log", ReadablePaths.below(List.of(home.resolve("allowed"))));
    append("allowed/a.log", lines(0, 5));
    append("private/b.log", lines(5, 10));

    assertSeenOnce(follower, 5);
    assertThat(follower.doubt()).contains("--allow-read does not list", "allowed/b.log");
  }

  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  /** The follower looks at random moments, also between a copy and its truncation. */
  @ParameterizedTest
  @MethodSource("seeds")
  void everyLineOnDiskIsSeenOnceHoweverTheFileIsRotated(int seed) throws IOException {
    Random random = new Random(seed);
    boolean appends = seed % 2 == 0;
    Path log = append("logs/app.log", lines(90_000, 90_020));
    FileFollower follower = follow(seed % 3 == 0 ? "logs" : "logs/app.log");
    FileChannel writer = openAtEnd(log, appends);
    int written = 0;
    for (int rotation = 0; rotation < 8; rotation++) {
      for (int writes = 1 + random.nextInt(3); writes > 0; writes--) {
        int count = 1 + random.nextInt(12);
        writer.write(ByteBuffer.wrap(lines(written, written + count).getBytes(US_ASCII)));
        written += count;
        mayLook(follower, random);
      }
      Path rotated = log.resolveSibling("app.log-2026010" + rotation);
      if (random.nextBoolean()) {
        Files.copy(log, rotated);
        mayLook(follower, random);
        Files.write(log, new byte[0]);
      } else {
        Files.move(log, rotated);
        mayLook(follower, random);
        writer.close();
        writer = openAtEnd(log, appends);
      }
      mayLook(follower, random);
      if (random.nextBoolean()) {
        try (OutputStream gzip =
            new GZIPOutputStream(Files.newOutputStream(Path.of(rotated + ".gz")))) {
          mayLook(follower, random);
          Files.copy(rotated, gzip);
        }
        mayLook(follower, random);
        Files.delete(rotated);
      }
    }
    writer.close();

    assertSeenOnce(follower, written);
    assertThat(follower.doubt()).isEmpty();
  }

  private static FileChannel openAtEnd(Path log, boolean appends) throws IOException {
    FileChannel channel = FileChannel.open(log, CREATE, appends ? APPEND : WRITE);
    return channel.position(channel.size());
  }

  private static void mayLook(FileFollower follower, Random random) {
    if (random.nextInt(4) == 0) {
      follower.poll();
    }
  }

  private FileFollower follow(String pattern) throws IOException {
    return follow(pattern, ReadablePaths.ALL);
  }

  private FileFollower follow(String pattern, ReadablePaths readable) throws IOException {
    PathPattern parsed = PathPattern.of(home.resolve(pattern), () -> now);
    FileFollower follower = new FileFollower(parsed, readable, () -> new StampedLogText(intake));
    followers.add(follower);
    return follower;
  }

  private void assertSeenOnce(FileFollower follower, long count) {
    catchUp(follower);
    Delivery seen = arrivals.seen();
    assertThat(seen.getReceived()).isEqualTo(count);
    assertThat(List.of(seen.getDuplicates(), seen.getCorrupt())).containsOnly(0L);
  }

  private static void catchUp(FileFollower follower) {
    for (int looks = 0; follower.poll(); looks++) {
      assertThat(looks).isLessThan(100);
    }
  }

  private Path append(String name, String text) throws IOException {
    Path file = home.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, CREATE, APPEND);
  }
}
