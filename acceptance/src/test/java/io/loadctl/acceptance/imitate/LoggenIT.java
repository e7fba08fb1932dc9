package io.loadctl.acceptance.imitate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.loadctl.cli.Commands;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.SyslogNg;
import io.loadctl.traffic.input.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Compares {@code loadctl loggen} with the loggen of syslog-ng 3.38. */
@Slow
class LoggenIT {
  @TempDir static Path directory;

  @BeforeAll
  static void writeALog() throws IOException {
    Files.writeString(
        directory.resolve("log"),
        """
        <13>Oct 11 22:14:15 web app[12]: one: [two]
        <14>1 2020-01-01T00:00:00Z db postgres 7 - - gr\u00fc\u00df dich
        x <30>Oct  1 22:14:15 mail cron: three
        """);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-i -S -n 3",
        "-iS -n 12 -r 500 -Q",
        "--inet --stream --number=2 --size=300 --rate=50",
        "-S -n 2 -s 127",
        "-S -n 2 -s 128",
        "-S -n 2 -s 131",
        "-S -n 2 -s 9000",
        "-S -n 9 -n 2 -s 200 -s 150",
        "-S -n 2 -P",
        "-S -n 2 -P -s 140",
        "-S -n 2 --syslog-proto --no-framing",
        "-S -n 2 -P -p [a@1][b@1]",
        "-S -n 2 -P -F --sdata=[x=\"\\\"%s\"]",
        "-S -n 2 -F -p [ignored]",
        "-S -n 3 --active-connections 3",
        "-S -n 2 --active-connections=2 --idle-connections=2 -P",
        "-S -n 2 -T --reconnect",
        "-S -n 2 -I 30 -C",
        "-S -D -n 2",
        "-i -D -n 3",
        "--dgram -n 2 -P",
        "-D -n 2 -P -F -s 1024 --active-connections 2",
        "-S -R LOG -d",
        "-S -R LOG -d -n 2",
        "-S -R LOG -d -n 9 -P",
        "-S --read-file LOG --dont-parse --loop-reading -n 7",
        "-S -R LOG -d --active-connections 2",
        "-S -R LOG",
        "-S -R LOG -l -n 5",
        "-S -R LOG --skip-tokens 1"
      })
  void theBytesTheConnectionsAndTheLastLineAreLoggens(String flags) {
    Path program = Programs.toolsDirectory().resolve("syslog-ng/usr/bin/loggen");
    Programs.requireFile(program);
    boolean udp = flags.matches("(?!.*-S).*(-D|--dgram).*");
    try (Receiver theirs = (udp ? Receiver.udp() : Receiver.tcp()).keeping();
        Receiver ours = (udp ? Receiver.udp() : Receiver.tcp()).keeping()) {
      List<String> command = new ArrayList<>(List.of(program.toString()));
      command.addAll(arguments(flags + " 127.0.0.1 " + theirs.port()));
      Child.Result expected;
      Child.Result actual;
      try (Child loggen = Child.start(SyslogNg.withItsLibraries(new ProcessBuilder(command)))) {
        actual = inThisProcess(flags + " 127.0.0.1 " + ours.port());
        expected = loggen.finish();
      }

      assertThat(actual.exit()).as("%s", actual).isEqualTo(expected.exit());
      assertThat(actual.out()).isEqualTo(expected.out());
      assertThat(lastLine(actual)).isEqualTo(lastLine(expected));
      long count = Long.parseLong(lastLine(expected).replaceFirst(".*count=(\\d+).*", "$1"));
      assertThat(count).isPositive();
      assertThat(received(ours, count)).isEqualTo(received(theirs, count));
      assertThat(ours.perConnection()).containsExactlyInAnyOrderElementsOf(theirs.perConnection());
    }
  }

  @Test
  void syslogNgParsesWhatComesOverTlsAndUnixSocketsAndBehindAProxyHeader(@TempDir Path home)
      throws IOException {
    Certificates certificates = Certificates.in(home);
    int tls = Ports.free();
    int proxied = Ports.free();
    String sources =
        """
        syslog(ip(127.0.0.1) port(%d) transport(tls)
          tls(key-file("%s") cert-file("%s") peer-verify(optional-untrusted)));
        network(ip(127.0.0.1) port(%d) transport(proxied-tcp));
        unix-stream("@/s" flags(expect-hostname));
        unix-dgram("@/d" flags(expect-hostname));
        """
            .replace("@", home.toString())
            .formatted(tls, certificates.server().key(), certificates.server().cert(), proxied);
    try (SyslogNg server = SyslogNg.start(home, sources)) {
      for (String flags :
          List.of(
              "-U -P -n 2 --tls-ca " + certificates.ca() + " localhost " + tls,
              "-U -P -R LOG --tls-ca " + certificates.ca() + " localhost " + tls,
              "-H -n 2 127.0.0.1 " + proxied,
              "-x -S -n 2 " + home.resolve("s"),
              "-x -D -n 2 " + home.resolve("d"))) {
        assertThat(inThisProcess(flags).err()).as(flags).contains("msg/sec, count=2,");
      }

      assertThat(server.awaitRecords("seq: ", 8))
          .hasSize(8)
          .allMatch(record -> record.path("app").asText().equals("prg00000"));
      assertThat(server.awaitRecords("dich", 1).get(0).path("app").asText()).isEqualTo("postgres");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--agents 3, 12, 6",
    "--agents 3 --per-agent, 36, 6",
    "--active-connections 65, 390, 65"
  })
  void agentsAndConnectionsScaleTheRun(String flags, int messages, int connections) {
    try (Receiver receiver = Receiver.tcp().keeping()) {
      Child.Result result =
          inThisProcess("-S -n 6 --active-connections 2 " + flags + " --target " + receiver.url());

      assertThat(lastLine(result)).contains("count=" + messages + ",");
      assertThat(received(receiver, messages)).hasSize(messages);
      assertThat(receiver.perConnection()).hasSize(connections);
    }
  }

  @Test
  void theRateIsForEachConnectionAndTheCsvEndsWithTheTotal() {
    try (Receiver receiver = Receiver.tcp()) {
      Child.Result result =
          inThisProcess("-S -C -I 3 -r 2 --active-connections 2 127.0.0.1 " + receiver.port());

      assertThat(result.err()).containsPattern("(?m)^0;3\\.0+;[\\d.]+;12\naverage rate = 4\\.00 ");
      receiver.awaitCount(12);
      assertThat(receiver.perConnection()).containsExactly(6L, 6L);
    }
  }

  @Test
  void aClosedPortIsAnError() {
    Child.Result result = new Loadctl(directory).line("loggen -S -T 127.0.0.1 " + Ports.free());

    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.err()).containsIgnoringCase("connection refused").doesNotContain("average");
  }

  @ParameterizedTest
  @CsvSource({
    "-S 127.0.0.1, give both",
    "-S 127.0.0.1 syslog, not a number",
    "-s 126 127.0.0.1 PORT, minimum for this message is 127",
    "-P -s 139 127.0.0.1 PORT, minimum for this message is 140",
    "-r 0 127.0.0.1 PORT, --rate",
    "-U -D 127.0.0.1 PORT, TLS needs TCP",
    "-U -H 127.0.0.1 PORT, cannot go inside TLS",
    "-H --proxy-src-port 7 127.0.0.1 PORT, real ends",
    "-R LOG --skip-tokens 3 127.0.0.1 PORT, -d sends lines as they are"
  })
  void whatCannotBeDoneIsRefused(String flags, String reason) {
    assertThatThrownBy(() -> inThisProcess(flags.replace("PORT", "" + Ports.free())))
        .hasCauseInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
  }

  private static List<String> arguments(String flags) {
    return Stream.of(flags.split(" "))
        .map(word -> word.equals("LOG") ? directory.resolve("log").toString() : word)
        .toList();
  }

  private static Child.Result inThisProcess(String flags) {
    String[] line =
        arguments("loggen --data-dir " + directory.resolve("data") + " " + flags)
            .toArray(String[]::new);
    PrintStream realOut = System.out;
    PrintStream realErr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    try {
      System.setOut(new PrintStream(out, true, UTF_8));
      System.setErr(new PrintStream(err, true, UTF_8));
      int exit = new CommandLine.RunLast().execute(Commands.all().parseArgs(line));
      return new Child.Result(exit, out.toString(UTF_8), err.toString(UTF_8));
    } finally {
      System.setOut(realOut);
      System.setErr(realErr);
    }
  }

  /** Without the figures that depend on time. */
  private static String lastLine(Child.Result result) {
    return result
        .err()
        .lines()
        .reduce("", (earlier, later) -> later)
        .replaceAll("\\d+\\.\\d\\d (msg|kB)/sec", "N $1/sec")
        .replaceFirst("time=[\\d.e-]+", "time=N");
  }

  /** Sorted, and with the digits of each time blanked. */
  private static List<String> received(Receiver receiver, long count) {
    receiver.awaitCount(count);
    await().atMost(Child.PATIENCE).until(() -> receiver.openConnections() == 0);
    return receiver.messages().stream()
        .map(
            message ->
                message
                    .replaceAll("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d", "TIME")
                    .replaceFirst("^<38>(?!Feb 29 13:47:53)\\w{3} [ \\d]\\d [\\d:]{8}", "<38>TIME")
                    .replaceFirst("runid: \\d{10}", "runid: TIME"))
        .sorted()
        .toList();
  }
}
