package io.loadctl.protocols.udp;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class UdpTest extends TransportContract {
  private final Receiver receiver = Receiver.udp().keeping();

  @Override
  protected String url() {
    return receiver.url();
  }

  @Override
  protected String deadUrl() {
    return "udp://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return receiver.messages();
  }

  @Override
  protected String frame(String text) {
    return text;
  }

  @Override
  protected Optional<String> refusedText() {
    return Optional.of("x".repeat(70_000));
  }

  @AfterEach
  void stopReceiver() {
    receiver.close();
  }

  @Test
  void messagesOfOneSizeStaySeparateDatagrams() throws Exception {
    deliver(IntStream.range(1000, 1150).mapToObj(i -> "m" + i).toList());
  }

  @Test
  void aLargerMessageIsNotCutToTheSizeOfTheOnesBefore() throws Exception {
    deliver(
        List.of(
            "aa", "bb", "c", "x".repeat(5000), "y".repeat(40_000), "z".repeat(40_000), "dd", "ee"));
  }

  @Test
  void aMessageThatFitsNoDatagramFailsAlone() throws Exception {
    List<String> texts = List.of("before", "x".repeat(70_000), "after");

    Driver driver = Driver.send(open(url(), AllowList.NETWORK), loop, texts).awaitClosed();

    assertThat(driver.problems()).containsExactly("message too long");
    receiver.awaitCount(2);
    assertThat(received()).containsExactly("before", "after");
  }
}
