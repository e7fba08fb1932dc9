package io.loadctl.observer.sink;

import static io.loadctl.observer.sink.RunningSink.texts;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.msgpack.core.MessageBufferPacker;
import org.msgpack.core.MessagePack;

/** What shippers send to a plain sink when nobody has told them to send lines. */
class SinkFormatsTest {
  /** More than the longest line that a sink keeps. */
  private static final int MANY = 20_000;

  @ParameterizedTest
  @CsvSource({"tcp, msgpack", "tcp, json", "tcp, json_stream", "http, msgpack", "http, json"})
  void fluentBitsFormatsAreReadWhileTheConnectionStaysOpen(String scheme, String format)
      throws IOException {
    List<String> texts = texts(MANY);
    try (RunningSink sink = new RunningSink(scheme);
        Socket socket = sink.connect()) {
      write(socket, scheme, "", chunk(format, texts.subList(0, 1)));
      sink.assertReceivesExactly(1);
      write(socket, scheme, "", chunk(format, texts.subList(1, 9)));
      write(socket, scheme, "", chunk(format, texts.subList(9, MANY)));
      sink.assertReceivesExactly(MANY);
      assertThat(sink.tallies.foreign()).isZero();
    }
  }

  @Test
  void aDatagramMayHoldMessagePack() throws IOException {
    byte[] chunk = chunk("msgpack", texts(5));
    try (RunningSink sink = new RunningSink("udp");
        DatagramSocket socket = new DatagramSocket()) {
      socket.send(
          new DatagramPacket(chunk, chunk.length, InetAddress.getLoopbackAddress(), sink.port()));
      sink.assertReceivesExactly(5);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "tcp,  '', 1f8b0800000000000003, compressed with gzip",
    "tcp,  '', 28b52ffd000000000000, compressed with zstd",
    "tcp,  '', 93a37461670181a161a162, Fluent Forward",
    "http, '', 1f8b0800000000000003, gzip; say so in the header Content-Encoding",
    "http, 'Content-Type: application/x-protobuf', 0a00, protobuf",
    "http, 'Content-Encoding: lz4', 04224d184040c000000000, lz4 with linked blocks"
  })
  void whatCannotBeReadIsRefusedByNameAndIsNoLoss(
      String scheme, String header, String hex, String named) throws IOException {
    try (RunningSink sink = new RunningSink(scheme);
        Socket socket = sink.connect()) {
      write(socket, scheme, header, HexFormat.of().parseHex(hex));
      RunningSink.until(() -> sink.sink.refusals().isPresent());
      assertThat(sink.totals().getDoubt()).contains(named);
      assertThat(sink.tallies.messages()).isZero();
    }
  }

  private static void write(Socket socket, String scheme, String header, byte[] body)
      throws IOException {
    OutputStream out = socket.getOutputStream();
    if (scheme.equals("http")) {
      String head = "POST / HTTP/1.1\r\n%s\r\nContent-Length: %d\r\n\r\n";
      out.write(
          head.formatted(header.isEmpty() ? "Host: sink" : header, body.length)
              .getBytes(ISO_8859_1));
    }
    out.write(body);
  }

  private static byte[] chunk(String format, List<String> texts) throws IOException {
    ObjectMapper json = new ObjectMapper();
    if (format.equals("json")) {
      return json.writeValueAsBytes(
          texts.stream().map(text -> Map.of("date", 1.5, "log", text)).toList());
    }
    ByteArrayOutputStream chunk = new ByteArrayOutputStream();
    for (String text : texts) {
      chunk.write(
          format.equals("msgpack") ? entry(text) : json.writeValueAsBytes(Map.of("log", text)));
    }
    return chunk.toByteArray();
  }

  /** {@code [[time, metadata], record]}, with a line feed and NULs in its time. */
  private static byte[] entry(String text) throws IOException {
    try (MessageBufferPacker out = MessagePack.newDefaultBufferPacker()) {
      out.packArrayHeader(2).packArrayHeader(2).packExtensionTypeHeader((byte) 0, 8);
      out.writePayload(new byte[] {0x69, 0, '\n', 0, 0, 0, 0, 1}).packMapHeader(0);
      out.packMapHeader(1).packString("log").packString(text);
      return out.toByteArray();
    }
  }
}
