package io.loadctl.traffic.replay;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.traffic.message.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ReplayTest {
  private static final List<String> LINES = List.of("<34>su: café", "\tat \"x\\y\" ", "€ last");

  private static final HexFormat HEX = HexFormat.of();

  @TempDir Path folder;

  static Stream<byte[]> savedForms() throws IOException {
    String clean = String.join("\n", LINES);
    String windows = String.join("\r\n", LINES) + "\r\n";
    return Stream.of(
        clean.getBytes(UTF_8),
        ("\n \n" + String.join("\n\n", LINES) + "\n\t\n").getBytes(UTF_8),
        ("\ufeff" + windows).getBytes(UTF_8),
        String.join("\r", LINES).getBytes(UTF_8),
        windows.getBytes(UTF_16),
        ("\ufeff" + windows).getBytes(UTF_16LE),
        gzip(clean.getBytes(UTF_8)),
        gzip(windows.getBytes(UTF_16)));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void eachLineGoesOnceHoweverTheFileWasSaved(byte[] file) throws IOException {
    Traffic traffic = Traffic.of("replay", save(file));

    assertThat(traffic.spec().getStreams(0).getLoad().getCount()).isEqualTo(3);
    assertThat(traffic.first(3)).isEqualTo(LINES);
    assertThat(traffic.priority(0)).isEqualTo(34);
  }

  @Test
  void aLineKeepsItsBytesWhetherOrNotTheyAreText() throws IOException {
    Traffic traffic = Traffic.of("replay", save(HEX.parseHex("61fffec3a90d0a636166e90a")));

    assertThat(traffic.bytes(0)).isEqualTo(HEX.parseHex("61fffec3a9"));
    assertThat(traffic.bytes(1)).isEqualTo("café".getBytes(Charset.forName("cp1252")));
  }

  @ParameterizedTest
  @CsvSource({"61fffec3a9, a��é", "22e9, \"�", "61f09f98, a�"})
  void jsonHasReplacementCharactersForWhatIsNotUtf8(String line, String text) throws IOException {
    byte[] json = Traffic.of("replay", save(HEX.parseHex(line)), "format", "json").bytes(0);

    assertThat(new ObjectMapper().readTree(json).get("message").textValue()).isEqualTo(text);
  }

  @Test
  void aLoopReadsAnyLineByItsIndex() throws IOException {
    List<String> lines = IntStream.range(0, 30_000).mapToObj(i -> i + " 😀").toList();
    Traffic traffic =
        Traffic.of("replay", save(String.join("\n", lines).getBytes(UTF_16)), "loop", "true");

    assertThat(traffic.spec().getStreams(0).getLoad().hasCount()).isFalse();
    assertThat(traffic.first(30_000)).isEqualTo(lines);
    assertThat(traffic.message(30_000_000_017L)).isEqualTo("17 😀");
  }

  @Test
  void linesAreEscapedUnderFreshHeaders() throws IOException {
    String line = "a\"\\\t\u0001\r\0b";
    String file = save(("plain\n" + line).getBytes(UTF_8));
    String json = Traffic.of("replay", file, "format", "json").message(1);

    assertThat(new ObjectMapper().readTree(json).get("message").textValue()).isEqualTo(line);
    assertThat(Traffic.of("replay", file, "tag", "old", "target", "tcp://h").message(1))
        .startsWith("<13>1 ")
        .endsWith("] a\"\\\t\u0001\\r\0b\n");
  }

  @Test
  void aFileThatCannotBeReplayedSaysWhy() throws IOException {
    byte[] packed = gzip(String.join("\n", LINES).getBytes(UTF_8));

    assertThat(refusal("\n\n".getBytes(UTF_8))).endsWith("there are no lines in it");
    assertThat(refusal("PK\3\4....".getBytes(UTF_8))).contains("this is a zip file");
    assertThat(refusal("\177ELF\2\1\1\0\0".getBytes(UTF_8))).contains("not a text file");
    assertThat(refusal("no mark".getBytes(UTF_16LE))).contains("plain text in UTF-8");
    assertThat(refusal(Arrays.copyOf(packed, 20))).contains("cannot read it: unexpected end");
    assertThat(refusal(("a\n\n" + "b".repeat(2 << 20)).getBytes(UTF_8)))
        .endsWith("log, line 3: longer than the limit of 1 MiB");
  }

  @Test
  void oneLineTooLongForADatagramIsFoundBeforeTheRun() throws IOException {
    String file = save(("a\n".repeat(5000) + "b".repeat(70_000)).getBytes(UTF_8));

    assertThat(Traffic.refusal("replay", file, "target", "udp://h")).contains("70,000 bytes");
    assertThat(Traffic.of("replay", file, "target", "udp://h", "truncate", "999").bytes(5000))
        .hasSize(999);
  }

  private String refusal(byte[] file) throws IOException {
    return Traffic.refusal("replay", save(file));
  }

  private String save(byte[] file) throws IOException {
    return Files.write(folder.resolve("log"), file).toString();
  }

  private static byte[] gzip(byte[] file) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(file);
    }
    return packed.toByteArray();
  }
}
