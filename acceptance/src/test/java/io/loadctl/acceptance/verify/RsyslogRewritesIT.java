package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs through a real rsyslogd that parses, joins, splits and masks. */
@Slow
@SuppressWarnings("try")
class RsyslogRewritesIT {
  private static final Pattern STAMP = Pattern.compile("lcd\\w{8}-\\w{32}");
  private static final String ALL_INTACT = "received=300 lost=0 duplicates=0 corrupt=0";

  private final int input = Ports.free();
  private Path home;
  private Path file;

  @BeforeEach
  void install(@TempDir Path directory) {
    home = directory;
    file = home.resolve("messages");
  }

  @Test
  void anAccessLogStillParsesAndItsFieldsAloneAreNotJudged() throws IOException {
    Path fields = home.resolve("fields");
    Files.writeString(
        home.resolve("combined.rb"),
        """
        version=2
        rule=:%client:ipv4% - %user:word% [%time:char-to:]%] "%verb:word% %url:word% HTTP/%version:float%" %status:number% %bytes:number% "%referrer:char-to:"%" "%agent:char-to:"%"
        """);
    String rules =
        """
        module(load="mmnormalize")
        template(name="fields" type="string" string="%$!%\\n")
        action(type="mmnormalize" rulebase="@/combined.rb")
        if $parsesuccess != "OK" then stop
        action(type="omfile" file="@/fields" template="fields")
        action(type="omfile" file="@/messages")
        """;
    try (Rsyslog rsyslog = rsyslog(rules)) {
      JsonNode observers =
          json(send("--preset access-log --verify file:" + fields)).at("/delivery/observers");

      assertFigures(observers.get(0), ALL_INTACT);
      assertFigures(observers.get(1), ALL_INTACT + " not_judged=300");
      assertThat(Files.readAllLines(fields)).allMatch(line -> line.contains("\"agent\":"));
      assertThat(stampsIn(fields)).isEqualTo(300);
    }
  }

  @Test
  void messagesThatImfileJoinsAreAllReceived() throws IOException {
    Path written = Files.createFile(home.resolve("app.log"));
    String rules =
        """
        module(load="imfile" timeoutGranularity="1")
        input(type="imfile" file="@/app.log" tag="app" startmsg.regex="^ERROR" readTimeout="1")
        action(type="omfile" file="@/messages")
        """;
    try (Rsyslog rsyslog = rsyslog(rules)) {
      Child.Result result =
          start(
              "--target file:" + written,
              "--pattern",
              "(pick([\"ERROR \", \"  and \", \"  one\\n\\tand \"]), words(3, 6))",
              "--line-ends",
              "keep");

      assertFigures(json(result).get("delivery"), ALL_INTACT);
      assertThat(stampsIn(file)).isEqualTo(300);
      assertThat(Files.readAllLines(file)).hasSizeLessThan(200);
    }
  }

  @Test
  void aStackTraceWhoseLinesEachGetAHeaderIsIntact() throws IOException {
    int sink = Ports.free();
    String rules =
        """
        action(type="omfile" file="@/messages")
        action(type="omfwd" target="127.0.0.1" port="%d" protocol="tcp")
        """;
    try (Rsyslog rsyslog = rsyslog(rules.formatted(sink))) {
      JsonNode report =
          json(send("--preset java-stacktrace --line-ends keep --verify tcp://127.0.0.1:" + sink));

      assertFigures(report.at("/delivery/observers/0"), ALL_INTACT);
      assertFigures(report.at("/delivery/observers/1"), "received=300 lost=0");
      assertThat(Files.readAllLines(file)).hasSizeGreaterThan(300 * 7);
    }
  }

  @Test
  void aMaskingRulePassesForbidAndItsAbsenceFailsWithoutQuotingAMatch() {
    String flags = "--preset firewall --forbid SRC=198\\.51\\.100\\.\\d+ --require SRC=198\\.";
    String output = "action(type=\"omfile\" file=\"@/messages\")";
    try (Rsyslog rsyslog = rsyslog("module(load=\"mmanon\")\naction(type=\"mmanon\")\n" + output)) {
      Child.Result masked = send(flags);

      assertThat(masked.exit()).as(masked.toString()).isZero();
      assertFigures(json(masked).get("delivery"), "received=300 forbidden=0 unmatched=0");
    }
    try (Rsyslog rsyslog = rsyslog(output)) {
      Child.Result plain =
          send(flags + " --require DPT=|ICMP --require BLOCK|ALLOW --require nowhere");

      assertThat(plain.exit()).isEqualTo(3);
      assertFigures(json(plain).get("delivery"), "received=300 forbidden=300 unmatched=300");
      assertThat(plain.out() + plain.err()).doesNotContain("198.51.100.");
    }
  }

  private Rsyslog rsyslog(String rules) {
    String config = rules.replace("@", home.toString());
    return Rsyslog.in(home).tcp(input).withoutRecords().config(config).start();
  }

  private Child.Result send(String flags) {
    return start("--target tcp://127.0.0.1:" + input + " " + flags);
  }

  private Child.Result start(String flags, String... more) {
    String line = "start --json --count 300 --rate 1k --seed 1 --verify file:" + file + " " + flags;
    List<String> args = new ArrayList<>(List.of(line.split(" ")));
    args.addAll(List.of(more));
    return new Loadctl(home).run(args.toArray(String[]::new));
  }

  private static long stampsIn(Path path) throws IOException {
    return STAMP.matcher(Files.readString(path)).results().count();
  }
}
