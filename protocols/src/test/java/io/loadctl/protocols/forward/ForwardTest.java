package io.loadctl.protocols.forward;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.LoopbackServer;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Ports;
import java.io.IOException;
import java.net.Socket;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.msgpack.core.MessageInsufficientBufferException;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessagePacker;
import org.msgpack.core.MessageUnpacker;
import org.msgpack.value.ArrayValue;
import org.msgpack.value.Value;
import org.msgpack.value.ValueFactory;

/**
 * Against a server that answers as each test tells it to. The end-to-end tests use Fluent's own.
 */
class ForwardTest extends TransportContract {
  private final Queue<String> messages = new ConcurrentLinkedQueue<>();
  private final LoopbackServer server = new LoopbackServer(this::serve);

  /** If set, these bytes are the answer to the first chunk, and the server hangs up. */
  private volatile byte[] lastWords;

  ForwardTest() throws IOException {}

  @Override
  protected String url() {
    return "forward://127.0.0.1:" + server.port();
  }

  @Override
  protected String deadUrl() {
    return "forward://127.0.0.1:" + Ports.free();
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
    return StreamSpec.newBuilder().setWire(WireSpec.newBuilder().setLingerS(0)).build();
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  @Test
  void textsOnBothSidesOfEachWidthOfAStringsLengthArriveWhole() throws Exception {
    deliver(IntStream.of(0, 31, 32, 255, 256, 65_535, 65_536).mapToObj("x"::repeat).toList());
  }

  @ParameterizedTest
  @CsvSource({
    "'', the target closed the connection",
    "81a361636ba178, it acknowledged a chunk that was not open",
    "485454502f312e31, its answer is not Fluent Forward",
    "90, its answer is not Fluent Forward",
    "c1, its answer is not Fluent Forward",
    "dd7fffffff, the target closed the connection"
  })
  void aChunkWithoutItsAcknowledgementIsUnknown(String answer, String problem) throws Exception {
    lastWords = HexFormat.of().parseHex(answer);

    Driver driver =
        Driver.send(open(url(), AllowList.NETWORK), loop, List.of("a", "b")).awaitClosed();

    assertThat(driver.unknown()).isEqualTo(2);
    assertThat(driver.problems()).containsOnly(problem);
    assertNothingLeaks(driver);
  }

  private void serve(Socket socket) throws IOException {
    MessageUnpacker in = MessagePack.newDefaultUnpacker(socket.getInputStream());
    MessagePacker out = MessagePack.newDefaultPacker(socket.getOutputStream());
    try {
      while (in.hasNext()) {
        ArrayValue chunk = in.unpackValue().asArrayValue();
        Map<Value, Value> options = chunk.get(2).asMapValue().map();
        MessageUnpacker entries =
            MessagePack.newDefaultUnpacker(chunk.get(1).asBinaryValue().asByteArray());
        for (int left = member(options, "size").asIntegerValue().asInt(); left > 0; left--) {
          Value record = entries.unpackValue().asArrayValue().get(1);
          messages.add(member(record.asMapValue().map(), "message").asStringValue().asString());
        }
        if (lastWords != null) {
          socket.getOutputStream().write(lastWords);
          return;
        }
        out.packMapHeader(1).packString("ack").packValue(member(options, "chunk")).flush();
      }
    } catch (MessageInsufficientBufferException cut) {
      // The test judges by what the client saw.
    }
  }

  private static Value member(Map<Value, Value> map, String name) {
    return map.get(ValueFactory.newString(name));
  }
}
