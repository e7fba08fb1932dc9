package io.loadctl.observer.sink;

import static io.loadctl.observer.sink.RunningSink.texts;
import static io.loadctl.observer.sink.RunningSink.until;
import static io.loadctl.observer.sink.SinkClient.NO_ANSWER;
import static io.loadctl.observer.sink.SinkClient.TAKEN;
import static io.loadctl.testkit.SampleRequests.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.testkit.Child;
import java.io.IOException;
import java.net.ConnectException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SinkFaultsTest {
  private static final String[] FAULTS = {
    "1s..2s: refuse", "2s..3s: reset", "3s..4s: status(429)", "4s..5s: stall", "5s..6s: slow(100)"
  };

  @ParameterizedTest
  @CsvSource({
    "tcp, no answer",
    "relp, 429",
    "forward, no answer",
    "beats, no answer",
    "otlp, RESOURCE_EXHAUSTED",
    "otlp+http, 429",
    "hec+http, 429",
    "loki+http, 429",
    "http, 429"
  })
  void everyKindWorksInEveryProtocolAndIsNeverTheSinksOwnFailure(String scheme, String status)
      throws Exception {
    List<String> texts = texts(32);
    try (RunningSink sink = new RunningSink(scheme, FAULTS)) {
      moveTo(sink, 1, "refuse");
      assertThatThrownBy(sink::connect).isInstanceOf(ConnectException.class);

      moveTo(sink, 2, "reset");
      assertThat(SinkClient.send(sink, scheme, texts)).isEqualTo(NO_ANSWER);

      moveTo(sink, 3, "status(429)");
      assertThat(SinkClient.send(sink, scheme, texts)).isEqualTo(status);

      moveTo(sink, 4, "stall");
      CompletableFuture<String> stalled =
          CompletableFuture.supplyAsync(() -> SinkClient.send(sink, scheme, texts.subList(0, 1)));
      assertThatThrownBy(() -> stalled.get(100, TimeUnit.MILLISECONDS))
          .isInstanceOf(TimeoutException.class);
      assertThat(sink.tallies.messages()).isZero();

      moveTo(sink, 5, "slow(100)");
      assertThat(stalled.get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isEqualTo(TAKEN);
      long before = System.nanoTime();
      assertThat(SinkClient.send(sink, scheme, texts.subList(1, 31))).isEqualTo(TAKEN);
      assertThat(SinkClient.send(sink, scheme, texts.subList(31, 32))).isEqualTo(TAKEN);
      assertThat(Duration.ofNanos(System.nanoTime() - before))
          .isGreaterThan(Duration.ofMillis(180));

      sink.assertReceivesExactly(32);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"refuse", "reset"})
  void anOpenConnectionIsResetAndItsHalfLineIsNotCounted(String kind) throws IOException {
    try (RunningSink sink = new RunningSink("tcp", "1s..1h: " + kind);
        Socket socket = sink.connect()) {
      socket.getOutputStream().write(bytes(texts(1).get(0) + "\nhalf a li"));
      until(() -> sink.tallies.messages() == 1);

      moveTo(sink, 1, kind);
      assertThatThrownBy(() -> socket.getInputStream().read()).isInstanceOf(SocketException.class);

      sink.fleetNanos.set(Duration.ofHours(1).toNanos());
      until(() -> sink.sink.fault() == null);
      assertThat(SinkClient.send(sink, "tcp", texts(2).subList(1, 2))).isEqualTo(TAKEN);
      sink.assertReceivesExactly(2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"refuse", "reset", "status(503)", "stall", "slow(1)"})
  void datagramsThatAFaultDropsAreNotTheSinksOwnDrops(String kind) throws IOException {
    try (RunningSink sink = new RunningSink("udp", "1s..2s: " + kind);
        DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      InetSocketAddress address = new InetSocketAddress("127.0.0.1", sink.port());
      moveTo(sink, 1, kind);
      // More than the socket's buffer holds.
      for (int i = 0; i < 1500; i++) {
        socket.send(new DatagramPacket(new byte[60_000], 60_000, address));
      }
      assertThat(sink.tallies.messages()).isLessThan(100);

      moveTo(sink, 2, "null");
      byte[] text = bytes(texts(1).get(0));
      until(
          () -> {
            socket.send(new DatagramPacket(text, text.length, address));
            return sink.seen().getReceived() == 1;
          });
      assertThat(sink.tallies.foreign()).isLessThan(1500);
      assertThat(sink.totals().getDrops()).isZero();
      assertThat(sink.totals().getDoubt()).isEmpty();
    }
  }

  @Test
  void aPortThatWasTakenDuringTheFaultIsReportedAndOpenedLater() throws IOException {
    try (RunningSink sink = new RunningSink("tcp", "1s..2s: refuse")) {
      moveTo(sink, 1, "refuse");
      try (ServerSocket other =
          new ServerSocket(sink.port(), 1, InetAddress.getLoopbackAddress())) {
        sink.fleetNanos.set(Duration.ofSeconds(2).toNanos());
        until(() -> sink.sink.outOfOrder().isPresent());
        assertThat(sink.totals().getFailure())
            .contains("cannot listen", ":" + other.getLocalPort());
      }
      until(() -> sink.sink.outOfOrder().isEmpty());
      assertThat(SinkClient.send(sink, "tcp", texts(1))).isEqualTo(TAKEN);
    }
  }

  private static void moveTo(RunningSink sink, int second, String kind) {
    sink.fleetNanos.set(Duration.ofSeconds(second).toNanos());
    until(() -> String.valueOf(sink.sink.fault()).equals(kind));
  }
}
