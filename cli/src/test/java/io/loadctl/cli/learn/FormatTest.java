package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.Samples.learn;
import static io.loadctl.cli.learn.Samples.messages;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The messages are made on 2026-09-03, at 07:05:01 in UTC. */
class FormatTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          {"took":5.983214e-3,"n":-1E5} => \\{"took":5\\.\\d{6}e-3,"n":-1E5}
          {"user":{"n":1.5e+12,"ok":true}} => \\{"user":\\{"n":\\d\\.\\de\\+12,"ok":true}}
          {"id":98765432109876543210} => \\{"id":[1-9]\\d{19}}
          date=2026-03-14 time=09:20:00 tz="+0100" => date=2026-09-03 time=08:05:01 tz="\\+0100"
          due 14.03.2026, 31/01/2026, 01/02/2026, 20260314 => due 03.09.2026, 03/09/2026, 03/09/2026, 20260903
          raft2026/03/14 ok => raft2026/09/03 ok
          due 14-Mar-2026 and March 4, 1961 at 1961-03-04T00:00:00.000Z => due 03-Sep-2026 and September 3, 2026 at 2026-09-03T07:05:01.000Z
          {"time":"2026-03-14T09:20:00Z","sent":1773480000123} => .*"sent":1788419101000}
          <166>Mar 14 2026 09:20:00 gate-a : %ASA-6-302013: opened => <166>Sep  3 2026 .{8} (?!gate)\\w{4}-\\w : %ASA-6-302013: opened
          <189>Mar 14 09:20:00 sw1 %LINEPROTO-5-UPDOWN: Line protocol => .* %LINEPROTO-5-UPDOWN: Line protocol
          <13>1 2026-03-14T09:20:00Z zeus brewd 7 BOIL [tea@32473 cup="1"] ok => <13>1 \\S+ \\w{4} brewd 7 BOIL \\[tea@32473 cup="1"] ok
          2026-03-14T09:20:00.100200300Z stdout F opened => \\S+Z stdout F opened
          Mar 14 09:20:00 zeus brewd[7]: Invalid user brewd from 10.9.8.7 => .* brewd\\[7]: Invalid user (?!brewd)\\w{5} from 240[.\\d]+
          session opened for user root(uid=0) by (uid=0) => session opened for user (?!root)\\w{4}\\(uid=0\\) by \\(uid=0\\)
          from fe80::beef:cafe mac 3C-22-FB-AB-CD-EF 0xdeadbeef => from [\\da-f]{4}::[\\da-f]{4}:[\\da-f]{4} mac (\\p{XDigit}{2}-?){6} 0x[\\da-f]{8}
          <e><Data Name="Brew">a &amp; b</Data><EventID>4624</EventID></e> => <e><Data Name="Brew">a &amp; b</Data><EventID>4624</EventID></e>
          ORA-00942: KettleException in Europe/Berlin after 1h30m10s => ORA-00942: (?!Kettle)\\w{6}Exception in Europe/Berlin after 1h\\d\\dm10s
          GET /a%20b?brew=1 HTTP/1.1 → 200 => GET /a%20b\\?brew=1 HTTP/1.1 → 200
          """)
  void eachValueIsReplacedByOneOfItsOwnType(String line, String expected) throws IOException {
    assertThat(messages(learn(20, i -> line), 1).get(0)).matches(expected);
  }

  @Test
  void escapesStayInJsonWithinJson() throws IOException {
    ObjectMapper json = new ObjectMapper();
    String inner = "{\"brew\":\"queue \\u003e limit\\n\\tZo\\u00eb C:\\\\new\"}\n";
    String line = json.writeValueAsString(Map.of("log", inner));

    String made = messages(learn(20, i -> line), 1).get(0);

    assertThat(json.readTree(json.readTree(made).get("log").asText()).get("brew").asText())
        .matches("queue > limit\n\t(?!Zo)\\w+ C:\\\\new");
  }

  @Test
  void aKeyStaysAlthoughSomeoneTriedItAsAUser() throws IOException {
    LearntScenario scenario =
        learn(100, i -> "kettle=on user=" + (i % 10 == 0 ? "kettle" : "quentin"));

    assertThat(messages(scenario, 100))
        .allMatch(made -> made.matches("kettle=on user=(?!kettle)\\w+"));
  }

  @Test
  void aPortStaysAPort() throws IOException {
    assertThat(messages(learn(2000, i -> "port " + (65_535 - i)), 2000))
        .allMatch(made -> Integer.parseInt(made.substring("port ".length())) <= 65_535);
  }

  @Test
  void sentencesAreNotMixedWithEachOther() throws IOException {
    List<String> lines =
        List.of("Connection was closed by the peer", "Session was opened by the peer");

    assertThat(messages(learn(100, i -> lines.get(i % 2)), 100)).hasSameElementsAs(lines);
  }

  @Test
  void aRecordWithVeryManyValuesStaysJson() throws IOException {
    String line = "{\"a\":\"" + "word ".repeat(3000) + "\",\"b\":[" + "7,".repeat(500) + "7]}";

    JsonNode made = new ObjectMapper().readTree(messages(learn(5, i -> line), 1).get(0));

    assertThat(made.get("b")).hasSize(501);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"",
        "\\\"",
        "'a ",
        "<a ",
        "<a>",
        "{\"users\":",
        "user=[",
        "password is ",
        "&#",
        "%A",
        "a:",
        "1:",
        "CEF:",
        "a@",
        "a.com."
      })
  void anUnfinishedStructureOfAnyDepthIsLearnt(String part) throws IOException {
    String line = part.repeat(20_000 / part.length()) + "</ quentin";

    assertThat(learn(2, i -> line).yaml()).contains("pattern:").doesNotContain("quentin");
  }
}
