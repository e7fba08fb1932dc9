package io.loadctl.cli.statsd;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.syslog.Priority;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatsdReporterTest {
  @Test
  void countersCarryWhatWasGainedSoARepeatedReportAddsNothing() throws IOException {
    RunReport end = sent(25).setState("completed").setPassed(true).setDurationS(1.5).build();

    assertThat(metrics(sent(10).build(), end, end))
        .filteredOn(line -> line.matches(".*(sent|duration).*"))
        .containsExactly(
            "loadctl.run.messages.sent:10|c",
            "loadctl.run.messages.sent:15|c",
            "loadctl.run.duration:1500|ms");
  }

  @Test
  void whatNobodyObservedIsNotSent() throws IOException {
    assertThat(metrics(sent(1).build()))
        .isNotEmpty()
        .noneMatch(m -> m.matches(".*(received|lost|latency).*"));
  }

  @Test
  void aRunsNameCannotAddAMetricAndNumbersHaveNoExponent() throws IOException {
    Percentiles lag = Percentiles.newBuilder().setP50(0.00001).setMax(2e7).build();

    assertThat(metrics(sent(1).setName("a.b:1|c\nd").setLagMs(lag).build()))
        .contains(
            "loadctl.a_b_1_c_d.lag_ms.p50:0.00001|g", "loadctl.a_b_1_c_d.lag_ms.max:20000000|g");
  }

  @Test
  void allPrioritiesGoInAFewDatagramsThatFitAFrame() throws IOException {
    RunReport.Builder report = sent(192);
    for (int value = 0; value < Priority.COUNT; value++) {
      report.putPriorities(Priority.of(value).toString(), 1);
    }

    assertThat(datagrams(report.build())).hasSizeBetween(2, 8).allMatch(d -> d.length() <= 1400);
    assertThat(metrics(report.build())).filteredOn(m -> m.contains(".priority.")).hasSize(192);
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost", "localhost:0", "udp://localhost:8125", ""})
  void anAddressNeedsItsPort(String address) {
    assertThatThrownBy(() -> StatsdReporter.open(address))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("HOST:PORT");
  }

  private static RunReport.Builder sent(long messages) {
    return RunReport.newBuilder()
        .setState("running")
        .setTotals(Totals.newBuilder().setSent(messages));
  }

  private static List<String> metrics(RunReport... reports) throws IOException {
    return datagrams(reports).stream().flatMap(String::lines).toList();
  }

  private static List<String> datagrams(RunReport... reports) throws IOException {
    try (DatagramChannel server = DatagramChannel.open()) {
      server
          .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
          .configureBlocking(false);
      try (StatsdReporter reporter =
          StatsdReporter.open("127.0.0.1:" + server.socket().getLocalPort())) {
        List.of(reports).forEach(reporter);
      }
      List<String> datagrams = new ArrayList<>();
      for (ByteBuffer buffer = ByteBuffer.allocate(9000);
          server.receive(buffer.clear()) != null; ) {
        datagrams.add(US_ASCII.decode(buffer.flip()).toString());
      }
      return datagrams;
    }
  }
}
