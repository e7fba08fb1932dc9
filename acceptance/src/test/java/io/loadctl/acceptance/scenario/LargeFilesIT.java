package io.loadctl.acceptance.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every kind of file that users give, at its limit or past it, in a heap of 160 MB. */
@Slow
class LargeFilesIT {
  @TempDir Path folder;

  @Test
  void aTableOf900000RowsIsRefused() throws IOException {
    write(900_000, row -> row + ",1");

    Child.Result result = run("start --dry-run --shape-file big.json");

    assertThat(result.err()).contains("more than the limit of 100,000 rows");
    assertThat(result.exit()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          start --dry-run --shape-file big.json | 100000  | %d,1           | 0 | 100,000 stages
          start --dry-run --shape-file big.json | 8000000 | ''             | 2 | at least two rows
          preview --dictionary big.json         | 8000000 | a              | 2 | do not fit in this process
          preview --dictionary big.json         | 1800000 | w%d            | 0 | loadctl
          preview big.json                      | 60000   | 'x-%d: [a]'    | 0 | loadctl
          learn big.json                        | 300000  | k%d= {a;b} c   | 0 | pattern
          routes big.json                       | 60000   | *.* /a%d       | 2 | limit of 10,000 actions
          compare big.json big.json    | 9000000 | {"t":1         | 2 | has memory for
          """)
  void aLargeFileWorksOrIsRefused(String command, int lines, String line, int exit, String said)
      throws IOException {
    write(lines, row -> line.replace("%d", Integer.toString(row)));

    Child.Result result = run(command);

    assertThat(result.exit()).as(result.err()).isEqualTo(exit);
    assertThat((result.out() + result.err()).contains(said)).as(result.err()).isTrue();
  }

  private void write(int lines, IntFunction<String> line) throws IOException {
    Files.write(
        folder.resolve("big.json"),
        (Iterable<String>) IntStream.range(0, lines).mapToObj(line)::iterator);
  }

  private Child.Result run(String line) {
    ProcessBuilder command = new Loadctl(folder).command(line.split(" "));
    command.command().add(1, "-Xmx160m");
    return Child.run(command);
  }
}
