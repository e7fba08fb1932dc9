package io.loadctl.traffic.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.message.Traffic;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.spec.Specs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimedReplayTest {
  @TempDir Path folder;

  /**
   * Two times 2 s apart, and how each spells 2026-09-03T07:05:01.000250999Z for an agent in Paris.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <13>Dec 31 23:59:59 h a: x | <13>Jan  1 00:00:01 h a: x | <13>Sep  3 09:05:01 h a: x
          Feb 28 23:59:59 x | Feb 29 00:00:01 x | Sep  3 09:05:01 x
          Feb 28 23:59:59 x | Mar 01 00:00:01 x | Sep 03 09:05:01 x
          <13>1 2020-01-01T00:59:59.5+01:00 h | <13>1 2020-01-01T00:00:01.5Z h | <13>1 2026-09-03T07:05:01.0Z h
          [2020-03-01 10:00:00,123] x | [2020-03-01 10:00:02,123] x | [2026-09-03 09:05:01,000] x
          ::1 - - [10/Oct/2000:13:55:36 -0700] x | ::1 - - [10/Oct/2000:13:55:38 -0700] x | ::1 - - [03/Sep/2026:00:05:01 -0700] x
          [Wed Oct 11 14:32:52.000001 2000] x | [Wed Oct 11 14:32:54.000001 2000] x | [Thu Sep  3 09:05:01.000250 2026] x
          {"born":"1999-01-01 00:00:00","ts":1600000000.5} | {"born":"1980-01-01 00:00:00","ts":1600000002.5} | {"born":"1980-01-01 00:00:00","ts":1788419101.0}
          1600000000123 x | 1600000002123 x | 1788419101000 x
          I1231 23:59:59.000000 1 x | E0101 00:00:01.000000 1 x | E0903 09:05:01.000250 1 x
          23:59:59.100 x | 00:00:01.100 x | 09:05:01.000 x
          01/02/2020 23:59:59 x | 02/02/2020 00:00:01 x | 03/09/2026 09:05:01 x
          1/2/2020 11:59:59 PM x | 1/3/2020 12:00:01 AM x | 9/3/2026 09:05:01 AM x
          type=A msg=audit(1600000000.120:7): x | type=A msg=audit(1600000002.120:8): x | type=A msg=audit(1788419101.000:8): x
          """)
  void theUsualSpellingsAreReadAndWrittenAgain(String first, String second, String retimed)
      throws IOException {
    Traffic traffic =
        Traffic.of("replay", save(first, second), "timing", "original", "retime", "true");

    assertThat(dueMillis(traffic)).containsExactly(0L, 2000L);
    assertThat(traffic.message(1)).isEqualTo(retimed);
  }

  @Test
  void recordsGoInTheOrderOfTheirTimesWithTheLinesThatContinueThem() throws IOException {
    String file =
        save(
            "a banner",
            "Dec 31 23:59:50 first",
            "Jan  1 00:00:10 failed",
            "Caused by: it expired on 2001-01-01 00:00:00",
            "\tat Main",
            "Dec 31 23:59:59 late");
    Traffic traffic = Traffic.of("replay", file, "timing", "original", "speed", "10");

    assertThat(dueMillis(traffic)).containsExactly(0L, 0L, 900L, 2000L);
    assertThat(traffic.first(4))
        .containsExactly(
            "a banner",
            "Dec 31 23:59:50 first",
            "Dec 31 23:59:59 late",
            "Jan  1 00:00:10 failed\nCaused by: it expired on 2001-01-01 00:00:00\n\tat Main");
    assertThat(Specs.resolve(traffic.spec(), Traffic.FILES)).isEqualTo(traffic.spec());
  }

  @Test
  void aLineKeepsItsOwnHeaderUnderANewFormat() throws IOException {
    String file =
        save(
            "<34>Oct 11 22:14:15 db1 su[77]: one",
            "2020-01-01T00:00:00.1+01:00 web2 cron: two",
            "<165>1 2003-10-11T22:14:15.003Z app3 shop - ID47 - three",
            "no header");
    Traffic traffic =
        Traffic.of("replay", file, "keep-header", "true", "format", "rfc3164", "host", "other");

    assertThat(traffic.first(4))
        .containsExactly(
            "<34>Sep  3 09:05:01 db1 su[77]: one",
            "<13>Sep  3 09:05:01 web2 cron: two",
            "<165>Sep  3 09:05:01 app3 shop: three",
            "<13>Sep  3 09:05:01 other loadctl: no header");
    assertThat(traffic.priority(2)).isEqualTo(165);
    assertThat(Traffic.of("replay", file, "keep-header", "true", "format", "json").message(2))
        .contains("\"host\":\"app3\",\"level\":\"notice\",\"facility\":\"local4\",\"tag\":\"shop\"")
        .contains("\"msgid\":\"ID47\"");
  }

  @Test
  void aTagThatRsyslogWroteWithoutAColonIsKept() throws IOException {
    String file =
        save(
            "2026-01-01T07:38:58.536105+00:00 web1 app hello there",
            "Jan  1 07:38:59 web2 app[12] hello",
            "Jan  1 07:38:59 web3 last message repeated 2 times");

    assertThat(Traffic.of("replay", file, "keep-header", "true", "format", "rfc3164").first(3))
        .satisfiesExactly(
            line -> assertThat(line).endsWith("09:05:01 web1 app: hello there"),
            line -> assertThat(line).endsWith("09:05:01 web2 app[12]: hello"),
            line -> assertThat(line).endsWith(" last message repeated 2 times"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 65_536, 3_000_000})
  void theNulsThatCopytruncateLeavesAreSkipped(int nuls) throws IOException {
    assertThat(Traffic.of("replay", save("\0".repeat(nuls) + "one", "two")).first(2))
        .containsExactly("one", "two");
  }

  @Test
  void flagsThatCannotWorkSayWhy() throws IOException {
    String file = save("no time");

    assertThat(Traffic.refusal("replay", file, "timing", "original"))
        .contains("no line has a time");
    assertThat(Traffic.refusal("replay", file, "keep-header", "true"))
        .contains("no line has a syslog header");
    assertThat(Traffic.refusal("replay", file, "speed", "2"))
        .contains("it needs --timing original");
    assertThat(Traffic.refusal("retime", "true")).isEqualTo("--retime: it needs --replay");
  }

  private static List<Long> dueMillis(Traffic traffic) {
    Profile plan = Profiles.of(traffic.spec(), 0, List.of());
    return LongStream.range(0, plan.total()).mapToObj(i -> plan.dueAt(i) / 1_000_000).toList();
  }

  private String save(String... lines) throws IOException {
    return Files.write(folder.resolve("log"), List.of(lines)).toString();
  }
}
