package io.loadctl.observer.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.loadctl.proto.v1.Watched;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskSamplerTest {
  private static final long SECOND = 1_000_000_000;

  private final List<Watched> rows = new ArrayList<>();
  private long second;
  private long nanos;

  @Test
  void theGrowthIsFromBeforeTheRunToTheLastSizeAndNotToThePeak() throws IOException {
    Watched row = watch(40, at -> at <= 20 ? 5000 + 1000 * at : 9000, 0);

    assertThat(row.getDiskGrowthBytes()).isEqualTo(4000);
    assertThat(row.getDiskSettled()).isTrue();
    assertThat(rows.get(30).getDiskSettled()).as("9 s after the merge").isFalse();
    assertThat(rows.get(31).getDiskSettled()).isTrue();
  }

  @Test
  void steadyGrowthHasNotSettledHoweverLongTheRun() throws IOException {
    assertThat(watch(5000, at -> 1000 * at, 0).getDiskSettled()).isFalse();
  }

  @Test
  void anOlderSizeDoesNotStandInForALastOneThatCouldNotBeRead() throws IOException {
    assertThat(watch(5, at -> at < 5 ? at : -1, 0).hasDiskGrowthBytes()).isFalse();
  }

  @Test
  void aFolderThatIsSlowToReadIsReadLessOftenAndAtTheEnd() throws IOException {
    watch(25, at -> at, 2 * SECOND);

    assertThat(rows).map(Watched::getDiskGrowthBytes).containsExactly(0L, 10L, 20L, 25L);
  }

  @Test
  void holesAndSecondLinksTakeNoSpace(@TempDir Path home) throws IOException {
    Path store = Files.createDirectories(home.resolve("store/part"));
    byte[] megabyte = new byte[1 << 20];
    new Random(1).nextBytes(megabyte);
    Files.createLink(store.resolve("link"), Files.write(store.resolve("data"), megabyte));
    try (RandomAccessFile index = new RandomAccessFile(store.resolve("index").toFile(), "rw")) {
      index.setLength(100 << 20);
    }

    assertThat(FolderSize.bytes(Files.createSymbolicLink(home.resolve("-x"), store.getParent())))
        .isBetween(1L << 20, (1L << 20) + 100_000);
  }

  @Test
  void aFileThatVanishedIsIgnoredAndOneThatCannotBeReadIsAnError() throws IOException {
    assertThat(FolderSize.total("du: cannot access '/s/a': No such file or directory\n8\t/s\n"))
        .isEqualTo(8192);
    assertThatIOException()
        .isThrownBy(
            () -> FolderSize.total("du: cannot read directory '/s/a': Permission denied\n8\t/s\n"))
        .withMessageContaining("Permission denied");
  }

  /** A negative size cannot be read. */
  private Watched watch(long seconds, LongUnaryOperator sizeAt, long readingNanos)
      throws IOException {
    DiskSampler.Size size =
        () -> {
          nanos += readingNanos;
          long bytes = sizeAt.applyAsLong(second);
          if (bytes < 0) {
            throw new IOException("gone");
          }
          return bytes;
        };
    DiskSampler sampler = new DiskSampler("disk:store", size, rows::add, () -> nanos);
    for (; second < seconds; second++) {
      sampler.sample(second * SECOND, (series, at, value) -> {});
    }
    sampler.finish(second * SECOND, (series, at, value) -> {});
    return rows.get(rows.size() - 1);
  }
}
