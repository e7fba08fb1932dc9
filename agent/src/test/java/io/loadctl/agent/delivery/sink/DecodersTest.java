package io.loadctl.agent.delivery.sink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.agent.delivery.Messages;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class DecodersTest {
  private final List<String> heard = new ArrayList<>();
  private final Messages out =
      (bytes, from, to) -> heard.add(new String(bytes, from, to - from, ISO_8859_1));

  static Stream<Arguments> streams() {
    return Stream.of(
        Arguments.of("<13>a\n\n<13>b", List.of("<13>a", "<13>b")),
        Arguments.of("{\"a\":1}\0{\"b\":\n2}\0", List.of("{\"a\":1}", "{\"b\":\n2}")),
        Arguments.of("7 <13>a\nb5 <13>c", List.of("<13>a\nb", "<13>c")),
        Arguments.of("5 <13>a\n<13>plain\n5 <13>c", List.of("<13>a", "<13>plain", "<13>c")),
        Arguments.of("404 not found\n200 ok\n", List.of("404 not found", "200 ok")));
  }

  @ParameterizedTest
  @MethodSource("streams")
  void aStreamsFramingIsFoundHoweverItIsSplit(String stream, List<String> messages)
      throws ProtocolException {
    for (int piece = 1; piece <= stream.length(); piece++) {
      heard.clear();
      feed(new FrameDecoder(), stream, piece);
      assertThat(heard).as("in pieces of %d", piece).isEqualTo(messages);
    }
  }

  @Test
  void relpAcknowledgesOnlyWholeMessagesOfAnOpenSession() throws ProtocolException {
    RelpDecoder relp = new RelpDecoder();
    feed(relp, "1 syslog 1 x\n2 open 14 relp_version=0\n3 syslog 3 a\nb\n4 syslog 9 half", 4);

    assertThat(heard).containsExactly("a\nb");
    assertThat(new String(relp.takeAnswers(), ISO_8859_1))
        .containsPattern("^1 rsp \\d+ 500 .*\n2 rsp \\d+ 200 OK\n")
        .endsWith("\n3 rsp 6 200 OK\n");
  }

  @Test
  void whatIsNotRelpIsRefused() {
    assertThatThrownBy(() -> feed(new RelpDecoder(), "<13>plain syslog\n", 99))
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
    DatagramDecoder decoder = new DatagramDecoder();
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
