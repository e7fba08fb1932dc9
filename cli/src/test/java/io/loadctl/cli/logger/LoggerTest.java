package io.loadctl.cli.logger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.cli.logger.Sockets.Outcome;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LoggerTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|\\S+");

  @TempDir Path directory;
  private Sockets sockets;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private Clock clock = Clock.system(ZoneId.systemDefault());

  @BeforeEach
  void listen() throws IOException {
    sockets = new Sockets(directory);
    Files.writeString(directory.resolve("lines"), "first\n\n<11>third\nno line end");
  }

  @AfterEach
  void close() throws IOException {
    if (sockets != null) {
      sockets.close();
    }
  }

  static Stream<String> commandLines() throws IOException {
    try (InputStream in = LoggerTest.class.getResourceAsStream("command-lines.txt")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"));
    }
  }

  @ParameterizedTest
  @MethodSource("commandLines")
  void sendsTheBytesAndExitsAsUtilLinuxDoes(String line) throws IOException {
    String[] parts = line.split(" <<< ", 2);
    byte[] input =
        parts.length == 1 ? new byte[0] : parts[1].translateEscapes().getBytes(ISO_8859_1);
    List<String> command =
        new ArrayList<>(List.of(Programs.requireRelease("logger", "util-linux 2.38").toString()));
    // The shell makes the bytes, since this JVM may have no UTF-8 locale to pass them in.
    arguments(parts[0]).forEach(word -> command.add("\"$(printf '" + octal(word) + "')\""));
    ProcessBuilder reference = new ProcessBuilder("sh", "-c", "exec " + String.join(" ", command));
    reference.redirectInput(Files.write(directory.resolve("input"), input).toFile());
    List<Child.Result> results = new ArrayList<>();

    Outcome theirs =
        sockets.during(
            () -> {
              results.add(Child.run(reference));
              return results.get(0).exit();
            });
    Outcome ours = run(parts[0], new ByteArrayInputStream(input));

    String pid = line.contains("PID") ? "(?<=[\\[ ])\\d+(?=]:| - )" : "^$";
    assertThat(ours.timeless().map(pid, "N")).isEqualTo(theirs.timeless().map(pid, "N"));
    assertThat(err.size() > 0).isEqualTo(!results.get(0).err().isEmpty());
    assertThat(out.size() > 0).isEqualTo(!results.get(0).out().isEmpty());
    if (line.contains("ECHO")) {
      assertThat(err.toString(ISO_8859_1)).isEqualTo(results.get(0).err());
    }
  }

  @Test
  void timeIsLocalAndPaddedAsTheRfcsSay() throws IOException {
    clock = Clock.fixed(Instant.parse("2026-09-03T07:05:01.000250Z"), ZoneOffset.of("-03:30"));
    assertThat(run("UNIX -t a x", "").received())
        .containsExactly("unixgram <13>Sep  3 03:35:01 a: x");
    assertThat(run("UDP -t a --rfc5424=nohost,notq x", "").received())
        .containsExactly("udp <13>1 2026-09-03T03:35:01.000250-03:30 - a - - - x");
  }

  @Test
  void eachLineHasTheTimeAtWhichItWasRead() throws IOException {
    List<String> received = run("UDP --rfc5424=nohost,notq", "a\n".repeat(50)).received();
    assertThat(received.get(49)).isGreaterThan(received.get(0));
  }

  @Test
  void theProcessIdIsOurOwn() throws IOException {
    assertThat(run("UNIX -i -t a x", "").received().get(0))
        .endsWith(" a[" + ProcessHandle.current().pid() + "]: x");
  }

  @Test
  void aFullQueueHoldsTheSenderBackAndLosesNothing() throws IOException {
    assertThat(run("UNIX", "line\n".repeat(5000)).received()).hasSize(5000);
  }

  @Test
  void aSizeOfZeroIsRefusedWhereUtilLinuxLoopsForEver() throws IOException {
    assertThat(run("UNIX -S 0", "a\n")).isEqualTo(new Outcome(1, List.of()));
    assertThat(err.toString(ISO_8859_1)).isEqualTo("logger: --size must be at least 1\n");
  }

  @Test
  void aPipeOutlivesARestartOfTheDaemon() throws IOException {
    Path link =
        Files.createSymbolicLink(directory.resolve("link"), directory.resolve("old/socket"));
    Sockets old = new Sockets(Files.createDirectory(directory.resolve("old")));
    InputStream restart =
        new InputStream() {
          @Override
          public int read() throws IOException {
            old.close();
            Files.delete(link);
            Files.createSymbolicLink(link, sockets.datagramPath);
            return -1;
          }
        };
    InputStream input =
        new SequenceInputStream(
            new SequenceInputStream(text("before\n"), restart), text("after\n"));

    assertThat(run("-u DIR/link -t a", input).timeless())
        .isEqualTo(new Outcome(0, List.of("unixgram <13>TIME a: after")));
  }

  private Outcome run(String line, String input) throws IOException {
    return run(line, text(input));
  }

  private Outcome run(String line, InputStream input) throws IOException {
    StandardStreams console =
        new StandardStreams(input, new PrintStream(out), new PrintStream(err));
    GetoptParser arguments = new GetoptParser(arguments(line), false);
    return sockets.during(() -> Logger.run(arguments, console, clock));
  }

  private List<String> arguments(String line) {
    String expanded =
        line.replace("UNIX", "-u " + sockets.datagramPath)
            .replace("STREAM", "-u " + sockets.streamPath)
            .replace("UDP", "-n 127.0.0.1 -P " + sockets.port)
            .replace("TCP", "-T -n 127.0.0.1 -P " + sockets.port)
            .replace("CLOSED", "-n 127.0.0.1 -P " + Ports.free())
            .replace("DIR", directory.toString());
    expanded =
        Pattern.compile("x\\*(\\d+)")
            .matcher(expanded)
            .replaceAll(found -> "x".repeat(Integer.parseInt(found.group(1))));
    return WORD.matcher(expanded)
        .results()
        .map(word -> Octets.of(word.group(1) == null ? word.group() : word.group(1)))
        .toList();
  }

  private static String octal(String octets) {
    StringBuilder escaped = new StringBuilder();
    octets.chars().forEach(c -> escaped.append(c == 'x' ? "x" : "\\%03o".formatted(c)));
    return escaped.toString();
  }

  private static InputStream text(String octets) {
    return new ByteArrayInputStream(octets.getBytes(ISO_8859_1));
  }
}
