package io.loadctl.protocols.receiver;

import static io.loadctl.protocols.receiver.StampedTexts.stamped;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecodersTest {
  private final BufferBudget budget = new BufferBudget(1 << 20);
  private final List<String> heard = new ArrayList<>();
  private final Messages out =
      (bytes, from, to) -> heard.add(new String(bytes, from, to - from, ISO_8859_1));

  static Stream<Arguments> streams() {
    return Stream.of(
        Arguments.of("<13>a\n\n<13>b", List.of("<13>a", "<13>b")),
        Arguments.of("{\"a\":1}\0{\"b\":\n2}\0", List.of("{\"a\":1}", "{\"b\":\n2}")),
        Arguments.of("7 <13>a\nb5 <13>c", List.of("<13>a\nb", "<13>c")),
        Arguments.of("5 <13>a\n<13>plain\n5 <13>c", List.of("<13>a", "<13>plain", "<13>c")),
        Arguments.of("5 <13>a\0<13>b\0c\n5 <13>d", List.of("<13>a", "<13>b\0c", "<13>d")),
        Arguments.of(
            "[{\"a\":\"]\"},{}][{}] {}{\"b\":1}",
            List.of("{\"a\":\"]\"}", "{}", "{}", "{}", "{\"b\":1}")),
        Arguments.of("[1][2] a\n[{},{}]\n", List.of("[1][2] a", "[{},{}]")),
        Arguments.of("[{},{}]\n{}{}\n", List.of("[{},{}]", "{}{}")),
        Arguments.of("x^2 is no zlib\n7 zx\n", List.of("x^2 is no zlib", "7 zx")),
        Arguments.of("a\n10 zx\332K\4\0\0b\0bc\n", List.of("a", "a", "c")),
        Arguments.of("404 not found\n200 ok\n", List.of("404 not found", "200 ok")));
  }

  @ParameterizedTest
  @MethodSource("streams")
  void aStreamsFramingIsFoundHoweverItIsSplit(String stream, List<String> messages)
      throws ProtocolException {
    for (int piece = 1; piece <= stream.length(); piece++) {
      heard.clear();
      feed(Receptions.decoder("tcp", budget), stream, piece);
      assertThat(heard).as("in pieces of %d", piece).isEqualTo(messages);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7})
  void aNulInALineChangesNoLaterLine(int position) throws ProtocolException {
    List<String> lines =
        new ArrayList<>(IntStream.range(0, 20).mapToObj(i -> stamped("text ", i)).toList());
    lines.set(position, stamped("a\0b ", position));
    String stream = String.join("\n", lines) + "\n";

    for (int piece : new int[] {1, 7, 64, 333, stream.length()}) {
      heard.clear();
      feed(Receptions.decoder("tcp", budget), stream, piece);
      assertThat(heard)
          .as("in pieces of %d", piece)
          .endsWith(lines.subList(position + 1, 20).toArray(String[]::new));
    }
    assertThat(heard).isEqualTo(lines);
  }

  @Test
  void aNulInUnstampedLinesIsTextToo() throws ProtocolException {
    feed(Receptions.decoder("tcp", budget), "a\0b\0c\nd\n\0e\n", 99);

    assertThat(heard).containsExactly("a\0b\0c", "d", "\0e");
  }

  @Test
  void withoutAnyProofManyLinesAfterANulStillCorrectTheFraming() throws ProtocolException {
    feed(Receptions.decoder("tcp", budget), "a\0bcd" + "\nl".repeat(50_000), 5);

    assertThat(heard).hasSize(50_002);
  }

  @Test
  void lineFeedsAreTextWhereNulsEndStampedMessages() throws ProtocolException {
    List<String> messages = List.of(stamped("a ", 0), stamped("b\nc\n ", 1), "unstamped\nd");

    feed(Receptions.decoder("tcp", budget), String.join("\0", messages) + "\0", 999);

    assertThat(heard).isEqualTo(messages);
  }

  @Test
  void relpAcknowledgesOnlyWholeMessagesOfAnOpenSession() throws ProtocolException {
    Decoder relp = Receptions.decoder("relp", budget);
    feed(relp, "1 syslog 1 x\n2 open 14 relp_version=0\n3 syslog 3 a\nb\n4 syslog 9 half", 4);

    assertThat(heard).containsExactly("a\nb");
    assertThat(new String(relp.takeAnswers(), ISO_8859_1))
        .containsPattern("^1 rsp \\d+ 500 .*\n2 rsp \\d+ 200 OK\n")
        .endsWith("\n3 rsp 6 200 OK\n");
  }

  @Test
  void whatIsNotRelpIsRefused() {
    assertThatThrownBy(() -> feed(Receptions.decoder("relp", budget), "<13>plain syslog\n", 99))
        .isInstanceOf(ProtocolException.class);
  }

  @Test
  void gelfChunksMayComeTwiceAndInAnyOrder() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write("{\"short_message\":\"a\"}".getBytes(ISO_8859_1));
    }
    String body = packed.toString(ISO_8859_1);
    String second = "\u001e\u000fsame--id\1\2" + body.substring(9);
    DatagramDecoder decoder = ((Reception.Datagrams) Receptions.of("udp", budget)).decoder().get();
    for (String datagram :
        List.of(second, second, "\u001e\u000fsame--id\0\2" + body.substring(0, 9))) {
      decoder.decode(datagram.getBytes(ISO_8859_1), datagram.length(), out);
    }

    assertThat(heard).containsExactly("{\"short_message\":\"a\"}");
  }

  private void feed(Decoder decoder, String stream, int piece) throws ProtocolException {
    byte[] bytes = stream.getBytes(ISO_8859_1);
    for (int at = 0; at < bytes.length; at += piece) {
      decoder.decode(
          Arrays.copyOfRange(bytes, at, at + piece), Math.min(piece, bytes.length - at), out);
    }
    decoder.finish(out);
  }
}
