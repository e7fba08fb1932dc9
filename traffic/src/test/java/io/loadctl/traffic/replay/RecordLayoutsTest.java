package io.loadctl.traffic.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.message.Traffic;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a record begins, and which of its times counts. In a layout, § is the record's second. */
class RecordLayoutsTest {
  private static final String FIRST_LAYOUT = "2026/03/14 09:20:0§ [notice] 1#1: worker is up";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# Time: 2026-03-14T09:20:0§.000000Z\n# User@Host: a[a] @ b []\nSET timestamp=177348000§;\nSELECT 1 FROM t WHERE sold > '2025-11-02 00:00:00';",
        "# Time: 260314  9:20:0§\nSET timestamp=177348000§;\nINSERT INTO t VALUES\n(1, '2026-03-14 09:20:01'),\n(2, '2026-03-14 09:20:09');",
        "2026-03-14 09:20:0§.000 UTC [7] LOG:  statement: SELECT 1\n\tWHERE at BETWEEN\n'2026-03-14 09:00:00' AND now()",
        "2026-03-14 09:20:0§,000 ERROR failed\njava.lang.IllegalStateException: 2026-03-14 09:20:0§\n\tat Main\nCaused by: it expired at 2026-03-14T09:20:01Z",
        "INFO  [main] 2026-03-14 09:20:0§,000 failed\nCaused by: Text [2026-03-14 09:20:01,000] is wrong",
        "[2026-03-14 09:20:0§] answer\nHTTP/1.1 200 OK\nDate: Sat, 14 Mar 2026 09:20:0§ GMT\nExpires: Sat, 14 Mar 2026 10:20:00 GMT",
        "2026-03-14 09:20:0§ bad rows\n2025-11-02 00:00:00,kettle\n2025-11-03 00:00:00,cup\n| 1 | 2026-03-14 09:20:01 |",
        "2026-03-14 09:20:0§ payload\n{\"order\":1,\"date\":\"2019-01-01 00:00:00\"}\nid=5 expires=2026-03-14T09:30:00Z",
        "2026-03-14T09:20:0§.000000+00:00\nThread 1 advanced to log sequence 7",
        "Started GET \"/\" for ::1 at 2026-03-14 09:20:0§ +0000\n  Parameters: {\"at\"=>\"2026-03-14 09:20:01\"}\nCompleted 200 OK",
        "2026-03-14 09:20:0§ query:\n2025-11-02 00:00:00 AND sold\ndate=\"2026-03-14 09:00:00\";",
        "date=2026-03-14 time=09:20:0§ devname=\"a\"",
        "<Event><System><Provider Name='A' Guid='{1}'/><Keywords>PADDING</Keywords><Data Name='Born'>1999-01-01T00:00:00Z</Data><TimeCreated SystemTime='2026-03-14T09:20:0§.0000000Z'/></System></Event>",
        "CEF:0|A|B|1|100|Port scan found|5|msg=PADDING end=1999-01-01T00:00:00Z rt=177348000§000",
        "level=info msg=\"it expired at 2020-01-01 00:00:00 PADDING\" ts=2026-03-14T09:20:0§Z",
        "{\"order\":{\"time\":\"2019-01-01T00:00:00Z\"},\"date\":\"2018-01-01T00:00:00Z\",\"@timestamp\":\"2026-03-14T09:20:0§Z\"}",
        "{\"ClientIP\":\"192.0.2.1\",\"EdgeStartTimestamp\":177348000§000000000}",
        "192.0.2.4 - - [14/Mar/2026:09:20:0§ +0000] \"GET /?ts=1600000000 HTTP/1.1\" 200",
        "\u001b[32m2026-03-14 09:20:0§\u001b[0m started",
        "{\n  \"born\": \"1999-01-01T00:00:00Z\",\n  \"time\": \"2026-03-14T09:20:0§Z\"\n}",
        "<Event xmlns='a'>\n<System>\n<TimeCreated SystemTime='2026-03-14T09:20:0§Z'/>\n</System>\n</Event>",
        "Log Name:      Application\nSource:        Till\nDate:          3/14/2026 9:20:0§ AM\nDescription:\nIt expired on 1/1/2020 1:00:00 AM",
        "__CURSOR=s=§\n__REALTIME_TIMESTAMP=177348000§000000\nMESSAGE=on"
      })
  void eachRecordIsOneMessageAtItsOwnTime(String layout) throws IOException {
    List<String> records = records(layout.replace("PADDING", "x".repeat(5000)), 0, 2, 4, 6);
    Traffic traffic = timed(records);

    assertThat(dueSeconds(traffic)).containsExactly(0L, 2L, 4L, 6L);
    assertThat(traffic.first(4)).isEqualTo(records);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "192.0.2.4 - - [14/Mar/2026:09:20:0§ +0000] \"GET / HTTP/1.1\" 200 5",
        "localhost - ann [14/Mar/2026:09:20:0§ +0000] \"GET / HTTP/1.1\" 200 5",
        "Mar 14 09:20:0§ web cron[1]: done",
        " WARN [main thread] 2026-03-14 09:20:0§,000 slow\n\tat Main",
        "web-1  | 2026-03-14T09:20:0§Z up",
        "1:M 14 Mar 2026 09:20:0§.000 * Ready",
        "level=info msg=\"two words\" ts=2026-03-14T09:20:0§Z",
        "{\"level\":\"info\",\"ts\":177348000§}",
        "type=SYSCALL msg=audit(177348000§.000:7): arch=c",
        "I0314 09:20:0§.000000 1 main.go:7] up"
      })
  void aSecondLayoutBeginsRecordsToo(String layout) throws IOException {
    List<String> records =
        IntStream.range(0, 5)
            .mapToObj(second -> records(second % 2 == 0 ? FIRST_LAYOUT : layout, second).get(0))
            .toList();
    Traffic traffic = timed(records);

    assertThat(dueSeconds(traffic)).containsExactly(0L, 1L, 2L, 3L, 4L);
    assertThat(traffic.first(5)).isEqualTo(records);
  }

  @Test
  void aSecondLogFromAnotherDayOrInSentencesIsNotGluedOn() throws IOException {
    String first = "2026/03/14 09:20:00 up";

    assertThat(
            dueSeconds(
                timed(
                    List.of(
                        first,
                        "a [04/Mar/2026:09:20:00 +0000] x",
                        "b [04/Mar/2026:09:20:01 +0000] x"))))
        .containsExactly(0L, 1L, 864_000L);
    assertThat(
            dueSeconds(timed(List.of(first, "Mar 24 09:20:00 web a: x", "2026/04/03 09:20:00 up"))))
        .containsExactly(0L, 864_000L, 1_728_000L);
    assertThat(
            dueSeconds(
                timed(
                    List.of(
                        first,
                        "Started GET / at 2026-03-14 09:20:01",
                        "Started PUT / at 2026-03-14 09:20:02"))))
        .containsExactly(0L, 1L, 2L);
  }

  @Test
  void recordsWithBodiesMayBeDaysApart() throws IOException {
    List<String> records = records("2026-03-0§ 00:00:00 failed\n\tat Main", 1, 3, 5, 9);
    Traffic traffic = timed(records);

    assertThat(dueSeconds(traffic)).containsExactly(0L, 172_800L, 345_600L, 691_200L);
    assertThat(traffic.first(4)).isEqualTo(records);
  }

  @Test
  void aFileThatBeginsInsideARecordFindsItsLayout() throws IOException {
    List<String> records =
        records("# Time: 2026-03-14T09:20:0§Z\nSET timestamp=177348000§;\nSELECT 1;", 2, 4);

    assertThat(
            dueSeconds(
                timed(
                    List.of(
                        "SET timestamp=1773480000;\nSELECT 1;", records.get(0), records.get(1)))))
        .containsExactly(0L, 2L, 4L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "date=2026-03-%s time=%s n=1",
        "day=2026-03-%s due_date=2026-04-20 time=%s",
        "time=%2$s devname=\"a\" date=2026-03-%1$s",
        "{\"date\":\"03/%s/2026\",\"level\":\"info\",\"time\":\"%s\"}",
        "2026-03-%s\t%s\tFRA2\t200",
        "7,\"%s.03.2026\",\"%s\",Assign"
      })
  void aDateInAFieldOfItsOwnCounts(String layout) throws IOException {
    List<String> records =
        List.of(
            layout.formatted(14, "09:20:00"),
            layout.formatted(14, "23:20:00"),
            layout.formatted(16, "10:20:00"));
    Traffic traffic = timed(records);

    assertThat(dueSeconds(traffic)).containsExactly(0L, 14 * 3600L, 49 * 3600L);
    assertThat(traffic.first(3)).isEqualTo(records);
  }

  @Test
  void anXmlElementOnOneLineDoesNotContinueAnother() throws IOException {
    List<String> records =
        List.of(
            "<Event><TimeCreated SystemTime='2026-03-14T09:20:00Z'/></Event>",
            "<t:sale xmlns:t='urn:tea' at='2026-03-14T09:20:02Z'><t:pot>a b</t:pot></t:sale>",
            "<Event><TimeCreated SystemTime='2026-03-14T09:20:04Z'/></Event>",
            "<refund at='2026-03-14T09:20:06Z'/>");
    Traffic traffic = timed(records);

    assertThat(dueSeconds(traffic)).containsExactly(0L, 2L, 4L, 6L);
    assertThat(traffic.first(4)).isEqualTo(records);
  }

  @Test
  void aDateInTheRestOfASplitRecordSetsNoTime() throws IOException {
    String body = "\nrow of 2020-01-01 00:00:00".repeat(8000);

    assertThat(
            dueSeconds(
                timed(List.of("2026-03-14 09:20:00 dump" + body, "2026-03-14 09:20:01 done"))))
        .containsExactly(0L, 0L, 1L);
  }

  private static List<String> records(String layout, int... seconds) {
    return IntStream.of(seconds).mapToObj(second -> layout.replace("§", "" + second)).toList();
  }

  private Traffic timed(List<String> records) throws IOException {
    Path file = Files.write(Files.createTempFile(folder, "log", ""), records);
    return Traffic.of("replay", file.toString(), "timing", "original");
  }

  private static List<Long> dueSeconds(Traffic traffic) {
    Profile plan = Profiles.of(traffic.spec(), 0, List.of());
    return LongStream.range(0, plan.total())
        .mapToObj(i -> Math.round(plan.dueAt(i) / 1e9))
        .toList();
  }
}
