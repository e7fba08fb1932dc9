package io.loadctl.traffic.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.preset.Preset;
import io.loadctl.traffic.stamp.StampScanner;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class StampPlaceTest {
  private final StampScanner scanner = new StampScanner();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '\'',
      value = {
        "(\"a \", stamp, \" b\")                |       | a @ b",
        "(\"a\", stamp(\" id=<\", \">\"), \" b\") |     | a id=<@> b",
        "(\"GET /a?b=1\", stamp(\"?s=\"))       |       | GET /a?b=1&s=@",
        "(\"a \", stamp, \" \", stamp, \"b\")   |       | a @ b",
        "(\"a\", stamp(\" \"), \" b\")          | end   | a b @",
        "(\"a\", stamp(\" \"), \" b\")          | start | @ a b",
        "<14>Jan  1 00:00:00 h app: b           | start | <14>Jan  1 00:00:00 h app: @ b",
        "<14>1 - h app - - [x@1] b              | start | <14>1 - h app - - [x@1] @ b",
        "{\"a\":1}                              | start | {\"loadctl\":\"@\",\"a\":1}",
        "'{\"a\":1} ' | | '{\"a\":1,\"loadctl\":\"@\"} '",
        "' {\"a\":1} ' | start | ' {\"loadctl\":\"@\",\"a\":1} '",
        "@cee: {\"a\":1} | | @cee: {\"a\":1,\"loadctl\":\"@\"}",
        "@cee:{\"a\":1} | start | @cee:{\"loadctl\":\"@\",\"a\":1}",
        "<14>app: @cee: {\"a\":1} | | <14>app: @cee: {\"a\":1,\"loadctl\":\"@\"}",
        "\"[1,2]\" | | [1,2,\"@\"]",
        "\"[1,2]\" | start | [\"@\",1,2]",
        "\"[{},{}]\" | start | [{\"loadctl\":\"@\"},{}]",
        "\"[{},{}]\" | | [{},{ \"loadctl\":\"@\"}]",
        "\"[12:00:01]\" | | [12:00:01] @",
        "\"[1] done [2]\" | | [1] done [2] @",
        "stamp | | stamp @",
        "stamp(x) and padding                   |       | stamp(x) and padding @",
      })
  void theStampStandsWhereItIsTold(String pattern, String place, String expected) {
    Traffic traffic =
        place == null
            ? verified("pattern", pattern)
            : verified("pattern", pattern, "stamp-in", place);

    assertThat(checked(traffic.message(0))).isEqualTo(expected);
  }

  @Test
  void aTextThatIsAllPaddingCanBeginWithItsStamp() {
    Traffic traffic = verified("size", "45..300", "format", "raw", "stamp-in", "start");
    assertThat(traffic.first(500)).allMatch(message -> checked(message).startsWith("@"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"a\":1} ",
        "\t{\"a\":\"}\"}\t",
        "{}",
        "[]",
        "[1,\"\\\"]\",null] ",
        "[{\"a\":[1]},{\"b\":2}]",
        "@cee: {\"a\":1}"
      })
  void jsonStaysValidWithAStampAMarkAndAnySize(String text) throws IOException {
    ObjectMapper strict = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    for (String place : List.of("start", "end")) {
      for (String format : List.of("raw", "json")) {
        String size = format.equals("raw") ? "120..180" : "330..420";
        Traffic traffic =
            verified(
                "pattern",
                Patterns.quote(text),
                "stamp-in",
                place,
                "format",
                format,
                "size",
                size,
                "mark",
                "true");
        Traffic sizes = Traffic.of("pattern", "x", "format", "raw", "size", size);
        for (int index = 0; index < 200; index++) {
          String message = traffic.message(index);
          assertThat(message).hasSameSizeAs(sizes.message(index));
          String json =
              format.equals("raw")
                  ? checked(message)
                  : strict.readTree(checked(message)).get("message").asText();
          assertThat(strict.readTree(json.replace("@cee:", "")).toString())
              .contains("\"@\"", "r0r1r2r3");
        }
      }
    }
  }

  @Test
  void ceeIsIntactAfterAServerHasParsedItAndWrittenItAgain() throws IOException {
    String sent = verified("pattern", "@cee: {\"a\": 1.0} ").message(0);
    checked(new ObjectMapper().readTree(sent.replace("@cee:", "")).toString());
  }

  @Test
  void withoutVerifyTheFunctionGivesNothing() {
    assertThat(Traffic.texts("(\"a\", stamp(\" id=\"), padding, \" b\")", 1))
        .containsExactly("a b");
  }

  @Test
  void aStampInAFieldLeavesTheTextAlone() throws IOException {
    String text = "say \"hi\"";
    String syslog = checked(verified("pattern", text, "stamp-in", "field").message(0));
    JsonNode gelf =
        new ObjectMapper()
            .readTree(
                checked(
                    verified("pattern", text, "stamp-in", "field", "format", "gelf").message(0)));

    assertThat(syslog).endsWith(" stamp=\"@\"] " + text);
    assertThat(List.of(gelf.get("_loadctl").asText(), gelf.get("short_message").asText()))
        .containsExactly("@", text);
  }

  @ParameterizedTest
  @EnumSource(Preset.class)
  void everySizeThatHoldsAStampAtTheEndHoldsItAnywhere(Preset preset) {
    for (String place : List.of("", "start", "end")) {
      for (String format : List.of("raw", "json")) {
        String size = (format.equals("raw") ? 45 : 240) + "..1400";
        String[] flags = {
          "preset", preset.label(), "format", format, "size", size, "stamp-in", place
        };
        Traffic traffic =
            verified(List.of(flags).subList(0, place.isEmpty() ? 6 : 8).toArray(String[]::new));
        Traffic sizes = Traffic.of("pattern", "x", "format", "raw", "size", size);

        for (int index = 0; index < 600; index++) {
          assertThat(traffic.message(index)).hasSameSizeAs(sizes.message(index));
          checked(traffic.message(index));
        }
      }
    }
  }

  @Test
  void theStampCarriesThePriorityThatWasSent() {
    Traffic traffic = verified("priority", "user.*;*.!=emerg");

    for (int index = 0; index < 14; index++) {
      assertThat(checked(traffic.message(index))).startsWith("<" + scanner.priority() + ">");
    }
  }

  @Test
  void lineEndsAreKeptOnRequest() {
    String[] flags = {"pattern", "\"a\\nb\"", "target", "tcp://localhost", "line-ends", "keep"};

    assertThat(Traffic.of(flags).message(0)).isEqualTo("a\nb\n");
    flags[5] = "escape";
    assertThat(Traffic.of(flags).message(0)).isEqualTo("a\\nb\n");
  }

  @Test
  void whatCannotWorkIsRefusedWithAWayOut() {
    assertThat(Traffic.refusal("stamp-in", "field", "format", "rfc3164"))
        .contains("--format rfc5424");
    assertThat(Traffic.refusal("stamp-in", "strat")).contains("--stamp-in", "start");
    assertThat(Traffic.refusal("line-ends", "kep")).contains("--line-ends", "keep");
    assertThat(Traffic.refusal("tag", "(stamp)")).contains("--stamp-in field");
    assertThat(Traffic.refusal("pattern", "pool(2, (hex, stamp))")).contains("column 9");
    assertThat(Traffic.refusal("forbid", "x")).contains("--verify");
    assertThat(Traffic.refusal("verify", "fleet", "forbid", "(?=x)")).contains("--forbid", "RE2");
    assertThat(Traffic.refusal("verify", "fleet", "require", "((a{999}){999}){999}"))
        .contains("--require", "repeats");
  }

  private static Traffic verified(String... flags) {
    return Traffic.of(
        Stream.concat(Stream.of("verify", "fleet"), Stream.of(flags)).toArray(String[]::new));
  }

  /** Asserts that the message is intact, and shows its stamp as an at sign. */
  private String checked(String message) {
    byte[] bytes = message.getBytes(UTF_8);
    assertThat(scanner.scan(bytes, 0, bytes.length) && scanner.intact(bytes, 0))
        .as(message)
        .isTrue();
    return message.replaceAll("lcd\\w{8}-\\w{32}", "@");
  }
}
