package io.loadctl.observer.sink;

import static io.loadctl.observer.sink.RunningSink.texts;
import static io.loadctl.observer.sink.RunningSink.until;
import static io.loadctl.testkit.SampleRequests.bytes;
import static io.loadctl.testkit.SampleRequests.gzip;
import static io.loadctl.testkit.SampleRequests.join;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.loadctl.testkit.SampleRequests;
import io.loadctl.traffic.delivery.Place;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.DeflaterOutputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyFramedOutputStream;

class SinkLimitsTest {
  private static final int BUDGET = 4 << 20;

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "relp", "forward", "beats", "http"})
  void unfinishedMessagesShareOneBudgetAndLeaveRoomForOrdinaryOnes(String scheme)
      throws IOException {
    byte[] start =
        switch (scheme) {
          case "tcp" -> bytes("<13>");
          case "relp" -> bytes("1 open 0\n2 syslog 2000000 ");
          case "forward" -> HexFormat.of().parseHex("92a174c600200000");
          case "beats" -> SampleRequests.beatsFrame('C', 2 << 20, new byte[0]);
          default -> bytes("POST / HTTP/1.1\r\nContent-Length: 2000000\r\n\r\n");
        };
    byte[] endless = join(start, bytes("x".repeat(1 << 20)));
    List<Socket> sockets = new ArrayList<>();
    try (RunningSink sink = new RunningSink(scheme + "://127.0.0.1:0", new BufferBudget(BUDGET))) {
      for (int i = 0; i < 12; i++) {
        sockets.add(sink.connect());
        writeUnlessRefused(sockets.get(i), endless);
      }
      until(() -> sink.totals().getDoubt().contains("fill its 4 MiB of buffers"));

      assertThat(SinkClient.send(sink, scheme, texts(10))).isEqualTo(SinkClient.TAKEN);
      assertThat(sink.seen().getReceived()).isEqualTo(10);
      assertThat(sink.tallies.foreign()).isZero();
    } finally {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }

  /** Each of its buffers would fit, but not all together. */
  @ParameterizedTest
  @CsvSource({
    "http, 413",
    "hec+http, 413",
    "loki+http, 413",
    "otlp+http, 413",
    "otlp, RESOURCE_EXHAUSTED",
    "forward, no answer",
    "beats, no answer"
  })
  void aRequestThatCanNeverFitIsRefusedForGood(String scheme, String answer) throws IOException {
    List<String> large =
        Collections.nCopies(scheme.equals("beats") ? 350 : 190, "x".repeat(10_000));
    try (RunningSink sink = new RunningSink(scheme + "://127.0.0.1:0", new BufferBudget(BUDGET))) {
      assertThat(SinkClient.send(sink, scheme, large)).isEqualTo(answer);
      until(() -> sink.totals().getDoubt().contains("too large for its 4 MiB of buffers"));

      assertThat(SinkClient.send(sink, scheme, texts(10))).isEqualTo(SinkClient.TAKEN);
      assertThat(sink.tallies.messages()).isEqualTo(10);
    }
  }

  private static void writeUnlessRefused(Socket socket, byte[] bytes) {
    try {
      socket.getOutputStream().write(bytes);
    } catch (IOException refused) {
      // That is one of the two right outcomes.
    }
  }

  @Test
  void aBodyThatWillBeTooLargeIsRefusedBeforeItComes() throws IOException {
    try (RunningSink sink = new RunningSink("hec+http");
        Socket socket = sink.connect()) {
      socket
          .getOutputStream()
          .write(bytes("POST /services/collector HTTP/1.1\r\nContent-Length: 40000000\r\n\r\n"));
      socket.shutdownOutput();

      assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
          .startsWith("HTTP/1.1 413")
          .contains("{\"text\":\"a request is larger than 32 MiB\"");
    }
  }

  @ParameterizedTest
  @CsvSource({"gzip,", "deflate,", "zstd,", "lz4,", "snappy,", "snappy, framed"})
  void decompressionStopsAtTheLimit(String encoding, String form) throws IOException {
    byte[] plain = bytes("text ".repeat(40_000));
    byte[] packed = compress(form == null ? encoding : form, plain);
    BufferBudget budget = new BufferBudget(BUDGET);

    BoundedBytes fits = new BoundedBytes(budget, plain.length);
    Decompression.decode(encoding, packed, 0, packed.length, fits);
    assertThat(fits.take()).isEqualTo(plain);
    assertThatThrownBy(
            () ->
                Decompression.decode(
                    encoding, packed, 0, packed.length, new BoundedBytes(budget, plain.length - 1)))
        .hasMessageContaining("larger than");
    assertThatThrownBy(() -> Decompression.decode(encoding, packed, 0, packed.length - 5, fits))
        .isInstanceOf(RequestRefusal.class)
        .hasMessageContaining("not valid");
  }

  private static byte[] compress(String form, byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    return switch (form) {
      case "gzip" -> gzip(plain);
      case "zstd" -> Zstd.compress(plain);
      case "snappy" -> Snappy.compress(plain);
      case "lz4" -> through(new LZ4FrameOutputStream(packed), plain, packed);
      case "framed" -> through(new SnappyFramedOutputStream(packed), plain, packed);
      default -> through(new DeflaterOutputStream(packed), plain, packed);
    };
  }

  private static byte[] through(OutputStream stream, byte[] plain, ByteArrayOutputStream packed)
      throws IOException {
    try (stream) {
      stream.write(plain);
    }
    return packed.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n",
        "PROXY UNKNOWN\r\n",
        "\r\n\r\n\0\r\nQUIT\n\41\21\0\14abcdefgh\0\1\0\2"
      })
  void aProxyHeaderIsSkippedAndAShortLineIsNotHeldBack(String header) throws IOException {
    try (RunningSink sink = new RunningSink("tcp");
        Socket socket = sink.connect()) {
      socket.getOutputStream().write((header + "PROXY is\n").getBytes(ISO_8859_1));

      until(() -> sink.tallies.bytes() > 0);
      assertThat(List.of(sink.tallies.messages(), sink.tallies.bytes())).containsExactly(1L, 9L);
    }
  }

  @Test
  void aBrokenProxyHeaderIsTheSendersFault() throws IOException {
    try (RunningSink sink = new RunningSink("tcp")) {
      SinkClient.send(sink, "tcp", List.of("PROXY TCP4 nonsense\r"));

      // Netty closes the connection before it reports why.
      until(() -> sink.sink.refusals().isPresent());
      assertThat(sink.totals().getNotesList().toString()).contains("PROXY protocol header");
      assertThat(sink.totals().getFailure()).isEmpty();
    }
  }

  @Test
  void anErrorOnASinksThreadFailsThatRunAndNotTheNext() throws IOException {
    AtomicBoolean broken = new AtomicBoolean(true);
    Tallies tallies =
        new Tallies(
            () -> {
              if (broken.getAndSet(false)) {
                throw new OutOfMemoryError("made up");
              }
              return 0;
            },
            0);
    Place.Listener place = (Place.Listener) Place.parse("tcp://127.0.0.1:0");
    try (Sink sink = Sink.open(List.of(place), tallies, 1)) {
      for (String expected :
          List.of("the sink itself failed: java.lang.OutOfMemoryError: made up", "")) {
        PlaceObservation observation =
            sink.observe(ObserveOrder.newBuilder().setRunId("run").build());
        try (Socket socket =
            new Socket(InetAddress.getLoopbackAddress(), sink.addresses().get(0).port())) {
          socket.getOutputStream().write(bytes("line\n"));
          socket.shutdownOutput();
          assertThat(socket.getInputStream().read()).isNegative();
        }
        SightingTotals.Builder totals = SightingTotals.newBuilder();
        observation.amend(totals);
        assertThat(totals.getFailure()).isEqualTo(expected);
      }
      assertThat(tallies.messages()).isOne();
    }
  }
}
