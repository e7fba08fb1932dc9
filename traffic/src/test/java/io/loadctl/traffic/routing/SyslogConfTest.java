package io.loadctl.traffic.routing;

import static io.loadctl.traffic.routing.Dialect.ILLUMOS;
import static io.loadctl.traffic.routing.Dialect.ILLUMOS_LOGHOST;
import static io.loadctl.traffic.routing.Dialect.RSYSLOG;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.loadctl.proto.v1.RouteRow;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Priority;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SyslogConfTest {
  private static final String M4_FILE =
      """
      # Quotes in a comment (`') are text, and so is ifdef(
      mail.debug\tifdef(`LOGHOST', /var/log/mail, @loghost)
      ifdef(`LOGHOST', ,
      # a comma, in a comment
      user.alert\t`root, operator'
      )
      dnl kern.debug\t/gone
      kern.crit\t/var/log/kern
      """;

  @Test
  void theIllumosManualsExampleRoutesAsItSays() {
    SyslogConf conf =
        parse(
            ILLUMOS,
            """
            *.notice\t/var/log/notice
            mail.info\t/var/log/notice
            *.crit\t/var/log/critical
            kern,mark.debug\t/dev/console
            kern.err\t@server
            *.emerg\t*
            *.alert\troot,operator
            *.alert;auth.warning\t/var/log/auth
            """);

    assertThat(actions(conf, "user.info")).isEmpty();
    assertThat(actions(conf, "mail.info")).containsExactly("/var/log/notice");
    assertThat(actions(conf, "auth.warning")).containsExactly("/var/log/notice", "/var/log/auth");
    assertThat(actions(conf, "kern.err"))
        .containsExactly("/var/log/notice", "/dev/console", "@server");
    assertThat(actions(conf, "lpr.emerg"))
        .containsExactly(
            "/var/log/notice", "/var/log/critical", "*", "root,operator", "/var/log/auth");
    assertThat(conf.routes().get(0).levels()).doesNotContainKey("mark");
    assertThat(conf.routes().get(2).levels()).containsOnlyKeys("kern", "mark");
    assertThat(conf.expected(Map.of("mail.notice", 5L, "mail.info", 2L, "kern.debug", 1L)))
        .extracting(RouteRow::getAction, RouteRow::getExpected)
        .startsWith(
            tuple("/var/log/notice", 12L),
            tuple("/var/log/critical", 0L),
            tuple("/dev/console", 1L));
    assertThat(conf.notes())
        .extracting(Note::line, Note::kind)
        .containsExactly(tuple(2, Note.Kind.REPEATS));
  }

  @Test
  void aLaterSelectorAddsInRsyslogAndReplacesOnIllumos() {
    String rule = "*.info;mail.crit\t/log";
    assertThat(actions(parse(RSYSLOG, rule), "mail.info")).containsExactly("/log");
    assertThat(actions(parse(ILLUMOS, rule), "mail.info")).isEmpty();
    assertThat(actions(parse(ILLUMOS, rule), "mail.crit")).containsExactly("/log");
  }

  @Test
  void cronIsFacility15OnIllumos() {
    SyslogConf conf = parse(ILLUMOS, "cron.info\t/cron\naltcron.info\t/alt");
    assertThat(actions(conf, "15.info")).containsExactly("/cron");
    assertThat(actions(conf, "9.info")).containsExactly("/alt");
  }

  @Test
  void ifdefFollowsLoghostAndKeepsTheLineNumbers() {
    assertThat(parse(ILLUMOS, M4_FILE).routes())
        .extracting(SyslogRoute::action, SyslogRoute::lines)
        .containsExactly(
            tuple("@loghost", List.of(2)),
            tuple("root,operator", List.of(5)),
            tuple("/var/log/kern", List.of(8)));
    assertThat(parse(ILLUMOS_LOGHOST, M4_FILE).routes())
        .extracting(SyslogRoute::action)
        .containsExactly("/var/log/mail", "/var/log/kern");
    assertThat(parse(RSYSLOG, M4_FILE).warnings()).singleElement().asString().contains("--dialect");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          mail.* -/var/log/mail;Template # why => /var/log/mail
          mail.* :omfile:/var/log/mail => /var/log/mail
          mail.* |/run/pipe => |/run/pipe
          mail.* @@logs:514;Template => @@logs:514
          mail.* :omusrmsg:* => :omusrmsg:*
          mail.* root,operator # both => root,operator
          mail.* ?PerHost => ?PerHost
          mail.* action(type="omfile" template="a)b" File="/var/log/mail") => /var/log/mail
          mail.* action(type="omfwd" target="logs" port="514" protocol="tcp") => @@logs:514
          mail.* action(type="omkafka" broker=["a", "b"]) => omkafka (line 1)
          """)
  void anActionIsNamedByItsDestination(String rule, String action) {
    SyslogConf conf = parse(RSYSLOG, rule);
    assertThat(actions(conf, "mail.debug")).containsExactly(action);
    assertThat(conf.notes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '%',
      textBlock =
          """
          RSYSLOG => mail.none /x => never matches: its selector leaves nothing
          RSYSLOG => mail.!err /x => never matches: its selector leaves nothing
          RSYSLOG => kern.err /x => never matches: all that it selects is discarded by line 2
          RSYSLOG => mail.* => never matches: it has no action
          RSYSLOG => mial.info /x => not modelled: unknown facility "mial"; did you mean mail?
          RSYSLOG => audit.info /x => not modelled: rsyslog has no facility
          RSYSLOG => *.>=notice /x => not modelled: unknown level
          RSYSLOG => :msg, contains, "a \\" #" stop => not modelled: the filter
          RSYSLOG => if $msg == 'then }' then { stop } => not modelled: the filter "$msg == 'then }'"
          RSYSLOG => $IncludeConfig /etc/rsyslog.d/*.conf => included files are not read
          RSYSLOG => include(file="/x") => included files are not read
          RSYSLOG => ruleset(name="r") { stop } => not modelled: the ruleset "r"
          RSYSLOG => bsd_security.err /x => not modelled: a selector with an underscore
          RSYSLOG => call r => only the default ruleset
          RSYSLOG => $RepeatedMsgReduction on => may drop messages
          RSYSLOG => action(file="/x" action.execOnlyEveryNthTime="2") => only some of its messages
          RSYSLOG => !-devd => not modelled: the BSD block "!-devd"
          RSYSLOG => +host.example => not modelled: the BSD block
          RSYSLOG => include /etc/syslog.d => not modelled: "include /etc/syslog.d"
          ILLUMOS => mail.info /x => never matches: illumos needs tabs
          ILLUMOS => mail.*\t/x => never matches: illumos has no =, ! or *
          ILLUMOS => mail.info\t-/x => never matches: illumos has no action like "-/x"
          ILLUMOS => define(`A', b) => not modelled: the m4 macro define
          """)
  void aLineThatIsLeftOutOrCannotMatchIsNamed(Dialect dialect, String line, String warning) {
    String start = dialect == RSYSLOG ? "# one\nkern.* stop\n" : "# one\n\n";
    SyslogConf conf = parse(dialect, start + line + "\nuser.info\t/last");

    assertThat(conf.warnings().get(0)).startsWith("test.conf, line 3: ").contains(warning);
    assertThat(conf.routes()).extracting(SyslogRoute::action).contains("/last");
  }

  @Test
  void theRulesOfAnotherRulesetDoNotCount() {
    SyslogConf conf =
        parse(RSYSLOG, "$RuleSet a\n*.* /a\n& stop\n$RuleSet RSYSLOG_DefaultRuleset\n*.* /b");
    assertThat(actions(conf, "user.info")).containsExactly("/b");
  }

  @Test
  void aFileReadsTheSameHoweverItWasSaved(@TempDir Path directory) throws IOException {
    String clean =
        "$FileOwner root\n*.=info;\\\n\tmail.none\t-/1\n\nmail.*  /2\n& stop\n*.err /3\n";
    Map<String, Long> sent = Map.of("mail.err", 1L, "user.info", 10L, "user.err", 100L);
    for (byte[] saved :
        List.of(
            ("\ufeff" + clean.replace("\n", " \r\n")).getBytes(UTF_8),
            clean.toUpperCase(Locale.ROOT).getBytes(UTF_16))) {
      SyslogConf conf = SyslogConf.read(Files.write(directory.resolve("conf"), saved), RSYSLOG);
      assertThat(conf.expected(sent))
          .extracting(RouteRow::getExpected)
          .containsExactly(10L, 1L, 100L);
      assertThat(conf.notes()).isEmpty();
    }
  }

  @Test
  void aBrokenOrOversizedFileIsRefusedWithItsLine() {
    refused(RSYSLOG, "\nmail.* {\n/x\n", "test.conf, line 2: this { is never closed");
    refused(RSYSLOG, "action(type=\"omfile\"\n", "line 1: this ( is never closed");
    refused(RSYSLOG, "*.* /x\nmail.*\n", "line 2: this selector has no action");
    refused(RSYSLOG, "{".repeat(100_000), "nested more than 200 deep");
    refused(RSYSLOG, "$IncludeConfig /x\n", "no rule like");
    refused(ILLUMOS, "\nifdef(`LOGHOST', a", "line 2: this ( is never closed");
    refused(ILLUMOS, "ifdef(a,,".repeat(999) + ")".repeat(999), "nested more than 20 deep");
    refused(
        RSYSLOG,
        IntStream.rangeClosed(0, 10_000)
            .mapToObj(i -> "/" + i + "\n")
            .collect(Collectors.joining()),
        "limit of 10,000 actions");
    assertThatThrownBy(() -> Dialect.parse("ilumos")).hasMessageContaining("did you mean illumos?");
  }

  @Property(tries = 2000, seed = "6")
  void anyMixOfTokensIsReadOrRefusedInWords(@ForAll("soup") String text, @ForAll Dialect dialect) {
    try {
      assertThat(parse(dialect, text).notes())
          .allMatch(note -> note.line() >= 1 && note.line() <= text.lines().count());
    } catch (BadInputException e) {
      assertThat(e).hasMessageStartingWith("test.conf");
    }
  }

  @Provide
  Arbitrary<String> soup() {
    String tokens =
        "\n_\n_\t_ _mail.info_*.*_;_,_/x_&_{_}_(_)_\"_'_`_\\_#_/*_if _ then _else_action(_ifdef(_dnl"
            + "_stop_$a_:msg, contains, _=_!_set $_ruleset(_*_-";
    return Arbitraries.of(tokens.split("_", -1)).list().ofMaxSize(20).map(l -> String.join("", l));
  }

  private static void refused(Dialect dialect, String text, String message) {
    assertThatThrownBy(() -> parse(dialect, text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private static SyslogConf parse(Dialect dialect, String text) {
    return SyslogConf.parse("test.conf", text, dialect);
  }

  private static List<String> actions(SyslogConf conf, String priority) {
    String[] parts = priority.split("\\.", 2);
    Priority parsed = new Priority(Facility.parse(parts[0]), Level.parse(parts[1]));
    return conf.routes().stream()
        .filter(r -> r.copies(parsed) > 0)
        .map(SyslogRoute::action)
        .toList();
  }
}
