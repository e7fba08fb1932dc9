package io.loadctl.traffic.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.traffic.message.Traffic;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What every format promises, whatever the text holds. */
@ParameterizedClass
@EnumSource(Format.class)
class FormatContractTest {
  private static final String AWKWARD =
      "é\"€\\\\😀\\u0041]\u2028"
          + IntStream.range(0, 128).mapToObj(Character::toString).collect(Collectors.joining());
  private static final ObjectMapper STRICT =
      new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  private final Format format;
  private final int overhead;

  FormatContractTest(Format format) {
    this.format = format;
    this.overhead = traffic("pattern", "x").bytes(0).length - 1;
  }

  @Test
  void theTextArrivesUnchanged() throws IOException {
    assertThat(text(traffic("pattern", Patterns.quote(AWKWARD)).message(0))).isEqualTo(AWKWARD);
  }

  @Test
  void cuttingAtAnyByteKeepsTheSizeAndAWholePrefixOfTheText() throws IOException {
    String sizes = (overhead + 1) + ".." + (overhead + 120);
    Traffic traffic = traffic("pattern", Patterns.quote(AWKWARD), "size", sizes);

    for (String message : traffic.first(1500)) {
      assertThat(AWKWARD).startsWith(text(message).replaceFirst("\\.{1,5}\\z", ""));
    }
    assertThat(IntStream.range(0, 1500).map(i -> traffic.bytes(i).length).distinct()).hasSize(120);
  }

  @Test
  void paddingWithAwkwardWordsKeepsTheSize(@TempDir Path folder) throws IOException {
    Path words = Files.writeString(folder.resolve("words"), "\"\n\\\\\n€\u0001\n😀");
    Traffic traffic = traffic("pattern", "seq", "size", "300", "dictionary", words.toString());

    for (int index = 0; index < 200; index++) {
      assertThat(traffic.bytes(index)).hasSize(300);
      assertThat(text(traffic.message(index))).startsWith(index + " ").doesNotEndWith(" ");
    }
  }

  @Test
  void theMarkAndTheStampSurviveCuttingAndCountTowardTheSize() throws IOException {
    for (int size = overhead + 70; size < overhead + 450; size += 13) {
      String pattern = Patterns.quote(AWKWARD);
      Traffic traffic =
          traffic("pattern", pattern, "size", "" + size, "mark", "true", "verify", "fleet");
      byte[] text = text(traffic.message(41)).getBytes(UTF_8);
      StampScanner stamp = new StampScanner();

      assertThat(traffic.bytes(41)).hasSize(size);
      assertThat(traffic.message(41)).contains(" loadctl-run=r0r1r2r3 lcd");
      assertThat(stamp.scan(text, 0, text.length) && stamp.intact(text, 0)).isTrue();
      assertThat(List.of(stamp.runKey(), stamp.holder(), stamp.sender(), stamp.sequence()))
          .isEqualTo(List.of(Stamps.runKey("r0r1r2r3"), 7, 3, 41L));
    }
  }

  @Test
  void noTextOrFieldEndsItsFrameEarly() {
    assertThat(framed("lf")).containsOnlyOnce("\n").endsWith("\n");
    assertThat(framed("crlf")).containsOnlyOnce("\n").containsOnlyOnce("\r").endsWith("\r\n");
    assertThat(framed("nul")).containsOnlyOnce("\0").endsWith("\0");
  }

  @Test
  void theOctetCountIsTakenAfterCuttingAndLeavesOutItsOwnSpace() {
    for (int size : new int[] {300, 999, 1000}) {
      String[] flags = {
        "pattern", "€".repeat(500), "size", "" + size, "framing", "octet", "target", "tcp://h"
      };

      assertThat(traffic(flags).message(0)).startsWith(size + " ");
      assertThat(traffic(flags).bytes(0)).hasSize((size + " ").length() + size);
    }
  }

  private String framed(String framing) {
    String awkward = Patterns.quote(AWKWARD);
    return traffic(
            "pattern",
            awkward,
            "host",
            awkward,
            "tag",
            awkward,
            "pid",
            awkward,
            "msgid",
            awkward,
            "sd",
            "a.b=" + awkward,
            "framing",
            framing,
            "target",
            "tcp://h")
        .message(0);
  }

  private String text(String message) throws IOException {
    return switch (format) {
      case RAW, RFC3164, RFC5424 -> message.substring(overhead);
      case GELF -> STRICT.readTree(message).get("short_message").textValue();
      case JSON, ECS -> STRICT.readTree(message).get("message").textValue();
    };
  }

  private Traffic traffic(String... flags) {
    List<String> all = new ArrayList<>(List.of(flags));
    all.addAll(List.of("format", format.label()));
    return Traffic.of(all.toArray(String[]::new));
  }
}
