package io.loadctl.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

class ConnectionsTest extends Rig {
  @Test
  void targetsShareTheTrafficEquallyAndEveryConnectionCarriesSome() {
    try (Receiver other = Receiver.udp().keeping()) {
      run(
          stream ->
              stream
                  .getWireBuilder()
                  .addTargets(other.url())
                  .setConnections(3)
                  .setIdleConnections(2));

      receiver.awaitCount(500);
      other.awaitCount(500);
      assertThat(receiver.messages()).hasSize(500).doesNotContainAnyElementsOf(other.messages());
      assertThat(receiver.perConnection()).hasSize(5).filteredOn(lines -> lines > 0).hasSize(3);
    }
  }

  @Test
  void aConnectionIsRenewedAfterExactlySoManyMessages() {
    spec.addVerify("fleet");

    HolderReport report = run(stream -> stream.getWireBuilder().setReconnectEveryMessages(300));

    receiver.awaitCount(1000);
    assertThat(receiver.perConnection()).containsExactly(300L, 300L, 300L, 100L);
    List<Long> disconnects = new ArrayList<>();
    for (LedgerDelta delta : report.getSenders().getDeltasList()) {
      long sequence = 0;
      for (long distance : delta.getSenders(0).getDisconnectsList()) {
        sequence += distance;
        disconnects.add(sequence);
      }
    }
    assertThat(disconnects).containsExactly(300L, 600L, 900L);
    assertThat(report.getFaultsList()).isEmpty();
  }

  @Test
  void aConnectionIsRenewedAfterSoLongAndLosesNothing() {
    stream.getWireBuilder().setReconnectEveryS(0.02);
    stream.getLoadBuilder().clearDurationS().setForever(true);
    start(grant(1, 0, 1));
    await()
        .atMost(Child.PATIENCE)
        .until(() -> receiver.perConnection().stream().filter(lines -> lines > 0).count() > 3);
    stopNow();

    Counters total = awaitEnd().getStreams(0);

    assertThat(indexes(total.getPlanned())).doesNotHaveDuplicates().hasSize((int) total.getSent());
  }

  @Test
  void noTimeCountsAgainstTheGeneratorWhileTheTargetIsDown() {
    stream.getLoadBuilder().clearDurationS().setForever(true);
    start(grant(1, 0, 1));
    receiver.close();

    HolderReport down = coordinator.awaitReport(report -> report.getHeldByTargetNanos() > 0);
    HolderReport later =
        coordinator.awaitReport(
            report -> report.getHeldByTargetNanos() > down.getHeldByTargetNanos());

    assertThat(later.getHeldByGeneratorNanos()).isEqualTo(down.getHeldByGeneratorNanos());
  }

  @Test
  void withADrainTheCloseLastsUntilTheTargetHasReadAll() {
    spec.setDrainS(600);
    receiver.stall();
    start(grant(1, 0, 1));
    coordinator.awaitReport(
        report -> report.getSecondsCount() > 0 && report.getStreams(0).getSent() == 1000);
    receiver.resume();

    assertThat(awaitEnd().getClosingNanos()).isPositive();
    assertThat(receiver.count()).isEqualTo(1000);
  }

  @Test
  void connectionsComeFromTheSourceAddress() {
    run(stream -> stream.getWireBuilder().setSourceAddress("127.0.0.7"));

    assertThat(receiver.sources()).containsExactly("127.0.0.7");
  }

  @Test
  void ipv6WorksOverTcpAndUdp() throws Exception {
    Assumptions.assumeTrue(
        NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null,
        "this machine has no IPv6");
    try (Receiver tcp = Receiver.tcp("::1", 0);
        Receiver udp = Receiver.udp("::1", 0)) {
      run(
          stream ->
              stream.getWireBuilder().clearTargets().addTargets(tcp.url()).addTargets(udp.url()));

      tcp.awaitCount(500);
      udp.awaitCount(500);
      assertThat(tcp.count() + udp.count()).isEqualTo(1000);
    }
  }

  @Test
  void anUnreachableTargetFailsTheHolderInWords() {
    String url = "tcp://127.0.0.1:" + Ports.free();
    stream.getWireBuilder().addTargets(url).setConnections(40);

    HolderReport report = prepare();

    assertThat(report.getPhase()).isEqualTo(HolderPhase.HOLDER_PHASE_FAILED);
    assertThat(report.getError()).isEqualTo("cannot reach " + url + ": connection refused");
    await().atMost(Child.PATIENCE).until(() -> receiver.openConnections() == 0);
  }

  @Test
  void aTargetThatDiesAndReturnsGetsOnlyWholeMessages() {
    stream.getContentBuilder().setSize("200");
    stream.getLoadBuilder().clearDurationS().setForever(true);
    start(grant(1, 0, 1));
    receiver.awaitCount(100);

    receiver.close();
    try (Receiver reborn = Receiver.tcp("127.0.0.1", receiver.port()).keeping()) {
      reborn.awaitCount(100);
      stopNow();

      assertThat(awaitEnd().getFaultsList())
          .extracting(Fault::getText)
          .anyMatch(text -> text.startsWith("lost the connection to " + receiver.url()));
      assertThat(reborn.messages()).allMatch(line -> line.length() == 200);
    }
  }

  @Test
  void aTargetThatStopsReadingIsBlamedAndWhatOverflowsIsSkipped() {
    spec.setBurstS(0.05);
    stream.getContentBuilder().setSize("8000");
    stream.getLoadBuilder().clearDurationS().setForever(true);
    receiver.stall();
    start(grant(1, 0, 1));

    coordinator.awaitReport(
        report ->
            report.getHeldByTargetNanos() > report.getHeldByGeneratorNanos()
                && report.getStreams(0).getSkipped() > 0);
    stopNow();
    receiver.resume();

    Counters total = awaitEnd().getStreams(0);
    receiver.awaitCount(total.getSent());
    assertThat(receiver.count()).isEqualTo(total.getSent());
    assertThat(total.getFailed()).isZero();
  }

  @Test
  void aRateThatTheAgentCannotRenderIsBlamedOnTheGenerator() {
    spec.setBurstS(0.05);
    try (Receiver datagrams = Receiver.udp()) {
      stream.getWireBuilder().clearTargets().addTargets(datagrams.url());

      HolderReport report =
          run(stream -> stream.getLoadBuilder().setRate("500M").setDurationS(0.2));

      assertThat(report.getStreams(0).getPlanned()).isEqualTo(100_000_000);
      assertThat(report.getStreams(0).getSkipped()).isPositive();
      assertThat(report.getHeldByGeneratorNanos()).isGreaterThan(report.getHeldByTargetNanos());
    }
  }
}
