package io.loadctl.acceptance.verify;

import static io.loadctl.testkit.Loadctl.json;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only a whole process can show: its memory, and the classes that it loads. */
@Slow
class SinkProcessIT {
  @Test
  void sevenHundredEndlessLinesDoNotEndASmallSyslogSink(@TempDir Path home) throws IOException {
    int port = Ports.free();
    String address = "tcp://127.0.0.1:" + port;
    Loadctl loadctl = new Loadctl(home);
    ProcessBuilder command = loadctl.command("sink", "--quiet", "--listen", address);
    command.command().add(command.command().indexOf("-cp"), "-Xmx128m");
    command.command().add(command.command().indexOf("-cp"), "-Xlog:class+load:file=classes");
    List<Socket> sockets = new ArrayList<>();
    try (Child sink = Child.start(command).awaitOutput("listening on")) {
      byte[] endless = "x".repeat(1_000_000).getBytes(US_ASCII);
      for (int i = 0; i < 700; i++) {
        sockets.add(new Socket(InetAddress.getLoopbackAddress(), port));
        try {
          sockets.get(i).getOutputStream().write(endless);
        } catch (IOException refused) {
          // The sink has no room for this one.
        }
      }
      assertThat(
              json(loadctl.line("start --json --count 500 --target " + address)).at("/totals/sent"))
          .hasToString("500");
      sink.signal("TERM");

      Child.Result result = sink.finish();
      assertThat(result.exit()).as(result.err()).isZero();
      assertThat(result.out()).containsPattern("refused 6\\d\\d connections.* MiB of buffers");
      assertThat(result.out()).containsPattern("received  5\\d\\d messages");
      assertThat(Files.readString(home.resolve("classes")))
          .contains("tcp.FrameDecoder")
          .doesNotContainPattern(
              "sink\\.(Grpc|Http)|(Forward|Beats)Decoder|(Hec|Loki|Otlp)Api|codec\\.http|msgpack|snappy|zstd|jpountz");
    } finally {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }
}
