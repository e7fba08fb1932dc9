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
    WireSpec.Builder wire = WireSpec.newBuilder().setLingerS(0).setBatch(100);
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
      byte[] ack = ByteBuffer.allocate(6).put((byte) '2').put((byte) 'A').putInt(events).array();
      socket.getOutputStream().write(lastWords == null ? ack : lastWords);
      if (lastWords != null) {
        return;
      }
    }
  }
}
