package io.loadctl.observer.file;

import static io.loadctl.observer.Arrivals.lines;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.Intake;
import io.loadctl.proto.v1.Delivery;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileFollowerTest {
  private final Arrivals arrivals = new Arrivals();
  private Path log;
  private FileFollower follower;

  @BeforeEach
  void followAFileThatHasOldLines(@TempDir Path directory) throws IOException {
    log = Files.writeString(directory.resolve("app.log"), lines(900, 950));
    Intake intake = arrivals.intake();
    follower =
        new FileFollower(
            PathPattern.literal(log), ReadablePaths.ALL, () -> new StampedLogText(intake));
    append(log, lines(0, 10));
    catchUp();
  }

  @AfterEach
  void close() throws IOException {
    follower.close();
  }

  @Test
  void aLineMayBeWrittenInPieces() throws IOException {
    append(log, lines(10, 11).substring(0, 20));
    assertSeenOnce(10);
    append(log, lines(10, 11).substring(20));
    assertSeenOnce(11);
  }

  @Test
  void aRenamedFileIsReadForAsLongAsItIsWritten() throws IOException {
    Files.move(log, rotated(1));
    append(log, "");
    catchUp();
    append(rotated(1), lines(10, 20));
    append(log, lines(20, 30));

    assertSeenOnce(30);
  }

  @Test
  void aRotationMayFallBetweenTwoPartsOfAContainersLine() throws IOException {
    String message = Arrivals.stamped("a long text ", "run", false, 0, 10);
    append(log, "2026-09-30T09:05:01Z stdout P " + message.substring(0, 30) + "\n");
    catchUp();
    Files.move(log, log.resolveSibling("app.log.20260930-090501"));
    append(log, "2026-09-30T09:05:01Z stdout F " + message.substring(30) + "\n");

    assertSeenOnce(11);
  }

  @Test
  void orderIsJudgedWithinEachFileAndNotBetweenThem(@TempDir Path out) throws IOException {
    follower.close();
    Intake intake = arrivals.intake();
    follower =
        new FileFollower(
            PathPattern.literal(out), ReadablePaths.ALL, () -> new StampedLogText(intake));
    for (int sequence = 10; sequence < 100; sequence++) {
      append(out.resolve("abc".charAt(sequence % 3) + ".log"), lines(sequence, sequence + 1));
    }
    assertSeenOnce(100);

    append(out.resolve("a.log"), lines(105, 106));
    catchUp();
    append(out.resolve("b.log"), lines(102, 103) + lines(101, 102));
    catchUp();
    assertThat(arrivals.seen().getReordered()).isOne();
  }

  @Test
  void twoRotationsBetweenLooksLoseNothing() throws IOException {
    append(log, lines(10, 20));
    Files.move(log, rotated(2));
    append(rotated(1), lines(20, 30));
    append(log, lines(30, 40));

    assertSeenOnce(40);
  }

  @Test
  void whatWasCopiedBeforeATruncationIsReadFromTheCopy() throws IOException {
    append(log, lines(10, 20));
    Files.copy(log, rotated(1));
    // Longer than it was, so that its size does not give the truncation away.
    Files.writeString(log, lines(20, 200));

    assertSeenOnce(200);
    assertThat(follower.interruptedLogs()).isZero();
  }

  @Test
  void aTruncationWithoutACopyIsOwnedUpTo() throws IOException {
    Files.writeString(log, lines(10, 15));

    assertSeenOnce(15);
    assertThat(follower.interruptedLogs()).isOne();
  }

  private void assertSeenOnce(long count) throws IOException {
    catchUp();
    Delivery seen = arrivals.seen();
    assertThat(seen.getReceived()).isEqualTo(count);
    assertThat(List.of(seen.getDuplicates(), seen.getReordered(), seen.getCorrupt()))
        .containsOnly(0L);
  }

  private void catchUp() throws IOException {
    for (int looks = 0; follower.poll(); looks++) {
      assertThat(looks).isLessThan(100);
    }
  }

  private Path rotated(int number) {
    return log.resolveSibling("app.log." + number);
  }

  private static void append(Path file, String text) throws IOException {
    Files.writeString(file, text, CREATE, APPEND);
  }
}
