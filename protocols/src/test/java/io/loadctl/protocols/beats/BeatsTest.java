package io.loadctl.protocols.beats;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.LoopbackServer;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Ports;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Against a server that answers as each test tells it to. The end-to-end tests use real decoders.
 */
class BeatsTest extends TransportContract {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Queue<String> messages = new ConcurrentLinkedQueue<>();
  private final LoopbackServer server = new LoopbackServer(this::serve);

  /** If set, these bytes are the answer to the first window, and the server hangs up. */
  private volatile byte[] lastWords;

  private final WireSpec.Builder wire = WireSpec.newBuilder().setLingerS(0).setBatch(100);

  BeatsTest() throws IOException {}

  @Override
  protected String url() {
    return "beats://127.0.0.1:" + server.port();
  }

  @Override
  protected String deadUrl() {
    return "beats://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return List.copyOf(messages);
  }

  @Override
  protected String frame(String text) {
    return text;
  }

  @Override
  protected boolean acknowledges() {
    return true;
  }

  @Override
  protected StreamSpec stream() {

    return StreamSpec.newBuilder().setWire(wire.setCompression("none")).build();
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  @ParameterizedTest
  @CsvSource({
    "324100000000 324100000002 324100000005, 5",
    "324100000001 324100000003 324100000000, 3",
    "324100000000, 0",
    "324100000006, 0",
    "485454502f312e31, 0"
  })
  void onlyWhatAnAcknowledgementCoversIsSentAndTheRestIsUnknown(String answers, int sent)
      throws Exception {
    lastWords = HexFormat.of().parseHex(answers.replace(" ", ""));

    Driver driver =
        Driver.send(open(url(), AllowList.NETWORK), loop, Collections.nCopies(5, "m"))
            .awaitClosed();

    assertThat(List.of(driver.sent(), driver.unknown())).containsExactly(sent, 5 - sent);
    assertNothingLeaks(driver);
  }

  /** Vector reads at most 1,000 events at a time, so an ACK may also end within a window. */
  @ParameterizedTest
  @CsvSource({"2, 1000, 1000", "2, 1000, 1003", "5, 1000, 1250", "5, 70, 1000", "2, 1000, 203"})
  void allIsSentToAServerThatJoinsAcknowledgements(int inFlight, int perRead, int count)
      throws Exception {
    wire.setInFlight(inFlight).setTargetWaitS(20);
    try (LoopbackServer vector = new LoopbackServer(socket -> serveAsVector(socket, perRead))) {
      List<String> texts = IntStream.range(0, count).mapToObj(i -> "m" + i).toList();

      Driver driver =
          Driver.send(open("beats://127.0.0.1:" + vector.port(), AllowList.NETWORK), loop, texts)
              .awaitClosed();

      assertThat(driver.sent()).as(driver.problems().toString()).isEqualTo(count);
      assertThat(received()).isEqualTo(texts);
      assertNothingLeaks(driver);
    }
  }

  /** As {@code src/sources/logstash.rs} up to 0.56: one ACK, the highest, for all that is ready. */
  private void serveAsVector(Socket socket, int perRead) throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    while (true) {
      int highest = 0;
      for (int events = 0; events == 0 || (events < perRead && in.available() > 0); ) {
        boolean isEvent = in.readShort() == ('2' << 8 | 'J');
        int number = in.readInt();
        if (isEvent) {
          messages.add(JSON.readTree(in.readNBytes(in.readInt())).path("message").asText());
          highest = Math.max(highest, number);
          events++;
        }
      }
      socket.getOutputStream().write(ack(highest));
    }
  }

  private static byte[] ack(int number) {
    return ByteBuffer.allocate(6).put((byte) '2').put((byte) 'A').putInt(number).array();
  }

  private void serve(Socket socket) throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    while (in.readShort() == ('2' << 8 | 'W')) {
      int events = in.readInt();
      for (int number = 1; number <= events; number++) {
        if (in.readShort() != ('2' << 8 | 'J') || in.readInt() != number) {
          return;
        }
        messages.add(JSON.readTree(in.readNBytes(in.readInt())).path("message").asText());
      }
      socket.getOutputStream().write(lastWords == null ? ack(events) : lastWords);
      if (lastWords != null) {
        return;
      }
    }
  }
}
