import com.codahale.metrics.MetricRegistry;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.graylog2.inputs.codecs.GelfChunkAggregator;
import org.graylog2.inputs.codecs.GelfCodec;
import org.graylog2.inputs.codecs.SyslogCodec;
import org.graylog2.plugin.MessageFactory;
import org.graylog2.plugin.configuration.Configuration;
import org.graylog2.plugin.inputs.codecs.Codec;
import org.graylog2.plugin.inputs.codecs.CodecAggregator;
import org.graylog2.plugin.journal.RawMessage;

/**
 * Puts sockets before Graylog's codecs and prints each message's fields as a JSON line. Arguments:
 * the ports for GELF (UDP and TCP), for GELF over HTTP, and for syslog (UDP).
 */
public final class GraylogReceiver {
  private static final PrintStream OUT = new PrintStream(System.out, true, StandardCharsets.UTF_8);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ExecutorService THREADS = Executors.newCachedThreadPool();

  private GraylogReceiver() {}

  public static void main(String[] ports) throws IOException, ReflectiveOperationException {
    MetricRegistry metrics = new MetricRegistry();
    // Graylog itself gets this class by injection, so it is not public.
    Constructor<?> factory =
        Class.forName("org.graylog2.plugin.DefaultMessageFactory").getDeclaredConstructor();
    factory.setAccessible(true);
    MessageFactory messages = (MessageFactory) factory.newInstance();
    GelfChunkAggregator chunks =
        new GelfChunkAggregator(Executors.newSingleThreadScheduledExecutor(), metrics);
    Codec gelf = new GelfCodec(new Configuration(Map.of()), chunks, messages, null);
    Codec syslog = new SyslogCodec(new Configuration(Map.of()), metrics, messages);

    datagrams(
        ports[0],
        bytes -> {
          CodecAggregator.Result result = chunks.addChunk(Unpooled.wrappedBuffer(bytes));
          if (result.getMessage() != null) {
            print(gelf, ByteBufUtil.getBytes(result.getMessage()));
          }
        });
    datagrams(ports[2], bytes -> print(syslog, bytes));

    ServerSocket tcp = new ServerSocket();
    tcp.bind(address(ports[0]));
    forever(
        () -> {
          Socket socket = tcp.accept();
          return THREADS.submit(() -> split(socket.getInputStream(), '\0', gelf));
        });

    HttpServer http = HttpServer.create(address(ports[1]), 0);
    http.createContext(
        "/gelf",
        exchange -> {
          split(exchange.getRequestBody(), '\n', gelf);
          exchange.sendResponseHeaders(202, -1);
          exchange.close();
        });
    http.start();
    System.err.println("listening");
  }

  private static void datagrams(String port, Consumer<byte[]> reader) throws IOException {
    DatagramSocket socket = new DatagramSocket(address(port));
    socket.setReceiveBufferSize(16 << 20);
    // Decoding is slow at first, and must not keep the socket waiting.
    ExecutorService decoder = Executors.newSingleThreadExecutor();
    byte[] room = new byte[65_536];
    forever(
        () -> {
          DatagramPacket packet = new DatagramPacket(room, room.length);
          socket.receive(packet);
          byte[] bytes = Arrays.copyOf(room, packet.getLength());
          return decoder.submit(() -> reader.accept(bytes));
        });
  }

  private static Void split(InputStream stream, char delimiter, Codec codec) throws IOException {
    try (InputStream in = new BufferedInputStream(stream)) {
      ByteArrayOutputStream message = new ByteArrayOutputStream();
      for (int next = in.read(); next >= 0; next = in.read()) {
        if (next == delimiter) {
          print(codec, message.toByteArray());
          message.reset();
        } else {
          message.write(next);
        }
      }
    }
    return null;
  }

  private static void print(Codec codec, byte[] payload) {
    try {
      ObjectNode fields = JSON.createObjectNode();
      codec
          .decodeSafe(new RawMessage(payload, address("1")))
          .orElseThrow()
          .getFields()
          .forEach((name, value) -> fields.put(name, String.valueOf(value)));
      OUT.println(fields);
    } catch (RuntimeException | LinkageError e) {
      e.printStackTrace();
    }
  }

  private static void forever(Callable<?> step) {
    THREADS.submit(
        () -> {
          while (true) {
            step.call();
          }
        });
  }

  private static InetSocketAddress address(String port) {
    return new InetSocketAddress("127.0.0.1", Integer.parseInt(port));
  }
}
