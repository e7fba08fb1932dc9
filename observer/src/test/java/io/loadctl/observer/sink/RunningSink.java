package io.loadctl.observer.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.delivery.Place;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** A sink on loopback that observes one run, on a clock that the test sets. */
final class RunningSink implements AutoCloseable {
  final AtomicLong fleetNanos = new AtomicLong();
  final Tallies tallies = new Tallies(fleetNanos::get, 0);
  final BufferBudget budget;
  final Sink sink;
  final PlaceObservation observation;

  RunningSink(String scheme, String... faults) throws IOException {
    this(scheme + "://127.0.0.1:0", new BufferBudget(256 << 20), faults);
  }

  RunningSink(String url, BufferBudget budget, String... faults) throws IOException {
    this.budget = budget;
    sink = Sink.open(List.of((Place.Listener) Place.parse("listen:" + url)), tallies, 1, budget);
    sink.allowFaults(fleetNanos::get, () -> true);
    observation =
        sink.observe(
            ObserveOrder.newBuilder()
                .setRunId("run")
                .setStartNanos(0)
                .addAllFaults(List.of(faults))
                .build());
  }

  /** The text with a stamp of the run after it. */
  static String stamped(String text, int sequence) {
    return Arrivals.stamped(text, "run", false, 0, sequence);
  }

  /** Texts that every encoding must escape. */
  static List<String> texts(int count) {
    return IntStream.range(0, count).mapToObj(i -> stamped("say \"a\\b\"\t" + i + " ", i)).toList();
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(5)).until(condition);
  }

  int port() {
    return sink.addresses().get(0).port();
  }

  Socket connect() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port());
    socket.setSoTimeout((int) Child.PATIENCE.toMillis());
    return socket;
  }

  Delivery seen() {
    return observation.tally().alone();
  }

  SightingTotals totals() {
    SightingTotals.Builder totals = SightingTotals.newBuilder();
    observation.amend(totals);
    return totals.build();
  }

  /** Waits for this many messages, each once and unchanged, and for nothing to have gone wrong. */
  void assertReceivesExactly(int count) {
    until(() -> tallies.messages() >= count);
    assertThat(List.of(seen().getReceived(), tallies.messages())).containsOnly((long) count);
    assertThat(seen().getCorrupt()).isZero();
    assertThat(sink.refusals()).isEmpty();
    assertThat(totals().getFailure() + totals().getDoubt()).isEmpty();
  }

  @Override
  public void close() {
    observation.close();
    sink.close();
    assertThat(budget.usedBytes()).as("memory that was not given back").isZero();
  }
}
