package io.loadctl.traffic.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.stamp.StampScanner;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MalformedMessagesTest {
  private static final String SINK = "tcp://127.0.0.1:5140";
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** One character for each byte. */
  private static String message(Traffic traffic, long index) {
    return new String(traffic.bytes(index), ISO_8859_1);
  }

  private static String first(String kind, String... flags) {
    return message(all(kind, flags), 0);
  }

  private static Traffic all(String kind, String... flags) {
    return Traffic.of(
        Stream.concat(Stream.of("malformed", kind + "=100%"), Stream.of(flags))
            .toArray(String[]::new));
  }

  @Test
  void eachKindGetsItsShareAndTheOtherMessagesAreAsWithoutTheFlag() {
    Traffic usual = Traffic.of("format", "json");
    Traffic mixed =
        Traffic.of("format", "json", "malformed", "control=1%", "malformed", "old(1d)=10%");
    Map<Malformation, Integer> counts = new EnumMap<>(Malformation.class);
    for (int index = 0; index < 20_000; index++) {
      Malformation kind = Malformation.ofCode(mixed.priority(index));
      assertThat(message(mixed, index).equals(message(usual, index))).isEqualTo(kind == null);
      if (kind != null) {
        counts.merge(kind, 1, Integer::sum);
      }
    }

    // Four standard deviations either way.
    assertThat(counts.get(Malformation.CONTROL)).isBetween(144, 256);
    assertThat(counts.get(Malformation.OLD)).isBetween(1830, 2170);
  }

  @Test
  void manyMessagesAtOnceGetTheBytesThatEachGetsAlone() {
    Traffic traffic =
        Traffic.of("verify", SINK, "malformed", "oversize(3000)=5%", "malformed", "future(1h)=20%");
    MessageList list = new MessageList(100);
    Arrays.setAll(list.indexes, i -> i);
    list.startNanos = Traffic.NOW;
    list.sender = 3;
    ByteBuffer out = ByteBuffer.allocate(1 << 17);

    assertThat(traffic.writer().writeAll(list, 100, out)).isEqualTo(100);

    assertThat(Malformation.ofBits(list.malformedKinds))
        .containsExactly(Malformation.OVERSIZE, Malformation.FUTURE);
    for (int i = 0, from = 0; i < 100; from = list.ends[i++]) {
      assertThat(Arrays.copyOfRange(out.array(), from, list.ends[i])).isEqualTo(traffic.bytes(i));
      assertThat((int) list.priorities[i]).isEqualTo(traffic.priority(i));
    }
  }

  @Test
  void badBytesGoIntoTheTextAndAreEscapedOnlyAsTheFormatEscapesThem() throws IOException {
    assertThat(first("invalid-utf8", "pattern", "\"a b\""))
        .isEqualTo("a caf\u00e9_\u00e2\u0082_\u00ff b");
    assertThat(first("control", "pattern", "\"ab\"")).isEqualTo("ab \033[31m\0\007\b\033[0m");
    assertThat(JSON.readTree(first("control", "format", "json")).get("message").asText())
        .contains("\033[31m\0");
    assertThat(
            JSON.readTree(first("control", "preset", "json-app", "format", "raw"))
                .get("malformed")
                .asText())
        .startsWith("\033[31m\0");
  }

  @Test
  void anEmptyMessageKeepsItsHeaderAndAnOversizeOneHasItsSize() throws IOException {
    assertThat(first("empty", "format", "rfc3164", "verify", SINK, "size", "300"))
        .endsWith(" loadctl: ");
    assertThat(JSON.readTree(first("empty", "format", "gelf")).get("short_message").asText())
        .isEmpty();
    assertThat(first("oversize(70k)", "truncate", "200")).hasSize(70_000);
  }

  @Test
  void brokenJsonDoesNotParse() {
    for (String broken :
        List.of(
            first("broken-json", "format", "ecs"),
            first("broken-json", "preset", "json-app", "format", "raw", "verify", SINK),
            first("broken-json", "pattern", "randword"))) {
      assertThat(broken).startsWith("{\"");
      assertThatThrownBy(() -> JSON.readTree(broken)).isInstanceOf(IOException.class);
    }
  }

  @Test
  void aTypeChangeMakesAnObjectOfOneFieldAndLeavesTimeAndTextAlone() throws IOException {
    assertThat(JSON.readTree(first("type-change", "format", "json")).at("/level/value").asText())
        .isEqualTo("notice");
    assertThat(JSON.readTree(first("type-change", "format", "ecs")).at("/log/level/value").asText())
        .isEqualTo("notice");
    assertThat(JSON.readTree(first("type-change", "format", "gelf")).at("/level/value").asInt())
        .isEqualTo(5);
    String object = "{\"time\":1,\"msg\":\"a:\\\"b\",\"x\":null,\"in\":{\"status\": 200 }}";
    assertThat(first("type-change", "pattern", JSON.writeValueAsString(object)))
        .isEqualTo(object.replace("200", "{\"value\":200}"));
  }

  @Test
  void aBadHeaderHasAnImpossiblePriorityAndTime() throws IOException {
    assertThat(first("bad-header", "format", "rfc3164")).startsWith("<999>Sep  3 99:99:99 web1 ");
    assertThat(first("bad-header")).startsWith("<999>1 2026-09-03T99:99:99.000250+02:00 ");
    assertThat(JSON.readTree(first("bad-header", "format", "json")).get("@timestamp").asText())
        .isEqualTo("yesterday");
  }

  @Test
  void oldAndFutureMoveTheTimesOfHeaderAndText() {
    assertThat(first("old(30d)", "format", "rfc5424", "pattern", "timestamp"))
        .matches("<13>1 2026-08-04T09:05:01.* 2026-08-04T09:05:01.*");
    assertThat(first("future(2h)")).startsWith("<13>1 2026-09-03T11:05:01");
  }

  @Test
  void everyKindKeepsAStampThatNamesItAndProvesItsTextWithinTheSize() {
    List<String> kinds =
        List.of(
            "invalid-utf8",
            "control",
            "oversize(900)",
            "broken-json",
            "type-change",
            "bad-header",
            "old(9d)",
            "future(9d)");
    for (String kind : kinds) {
      for (String place : List.of("end", "start", "field")) {
        for (String format : List.of("rfc5424", "json")) {
          Traffic traffic =
              all(
                  kind,
                  "preset",
                  "json-app",
                  "format",
                  format,
                  "stamp-in",
                  place,
                  "size",
                  "800",
                  "verify",
                  SINK);
          for (int index = 0; index < 20; index++) {
            byte[] bytes = traffic.bytes(index);
            StampScanner stamp = new StampScanner();
            String shown = message(traffic, index);
            assertThat(stamp.scan(bytes, 0, bytes.length) && stamp.intact(bytes, 0))
                .as(shown)
                .isTrue();
            assertThat(kind).as(shown).startsWith(stamp.malformation().label());
            assertThat(bytes.length).isLessThanOrEqualTo(kind.startsWith("oversize") ? 900 : 800);
          }
        }
      }
    }
  }

  @Test
  void aMarkerIsNeverMalformed() {
    MessageWriter bad = all("invalid-utf8", "verify", SINK).writer();
    ByteBuffer own = ByteBuffer.allocate(bad.maxBytes());
    ByteBuffer usual = ByteBuffer.allocate(bad.maxBytes());

    bad.writeMarker(9, Traffic.NOW, 3, 9, own);
    Traffic.of("verify", SINK).writer().writeMarker(9, Traffic.NOW, 3, 9, usual);

    assertThat(own.flip()).isEqualTo(usual.flip());
  }

  @Test
  void aRateInBytesCountsARareOversizeMessage() {
    Traffic traffic = Traffic.of("size", "200", "malformed", "oversize(1000200)=0.01%");

    assertThat(Contents.meanBytes(traffic.spec(), 0, Traffic.FILES)).isBetween(299.9, 300.1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      control                | format  | json      | is not KIND=SHARE
      contrl=1%              | format  | json      | did you mean control?
      control=1              | format  | json      | is not a percentage
      control=101%           | format  | json      | is not a percentage
      control(3)=1%          | format  | json      | takes nothing in parentheses
      old=1%                 | format  | json      | needs a duration
      oversize(2MiB)=1%      | format  | json      | from 1 byte to 1 MiB
      control=60%            | malformed | empty=50% | more than 100%
      old(1h)=1%             | malformed | old(2h)=1% | given twice
      oversize(300)=1%       | size    | 300       | no larger than the good
      type-change=1%         | format  | rfc5424   | no JSON field
      bad-header=1%          | format  | raw       | has no header
      old(1d)=1%             | format  | raw       | no time that would show it
      empty=1%               | format  | raw       | no bytes at all
      oversize(70k)=1%       | target  | udp://localhost | a datagram holds 65,507; use a smaller size
      """)
  void whatCannotBeSentIsRefusedBeforeTheRun(String entry, String key, String value, String why) {
    assertThat(Traffic.refusal("malformed", entry, key, value))
        .startsWith("--malformed: ")
        .contains(why);
  }
}
