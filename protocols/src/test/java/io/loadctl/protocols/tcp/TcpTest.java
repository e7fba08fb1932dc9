package io.loadctl.protocols.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TcpTest extends TransportContract {
  private final Receiver receiver = Receiver.tcp().keeping();

  @Override
  protected String url() {
    return receiver.url();
  }

  @Override
  protected String deadUrl() {
    return "tcp://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return receiver.messages();
  }

  @AfterEach
  void stopReceiver() {
    receiver.close();
  }

  @Test
  void aRefusalIsInTheSystemsWords() throws Exception {
    Driver driver = Driver.send(open(deadUrl(), AllowList.NETWORK), loop, List.of("a\n"));

    assertThat(driver.awaitClosed().problems()).containsExactly("connection refused");
  }

  @Test
  void aWriteThatIsCutShortCountsExactlyTheWholeMessagesThatTheSocketTook() throws Exception {
    receiver.stall();
    List<String> flood = Collections.nCopies(100_000, "x".repeat(999) + "\n");
    Driver driver = Driver.send(open(url(), AllowList.NETWORK), loop, flood);
    await()
        .atMost(Child.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> driver.sent() > 1000);

    driver.abort();
    driver.awaitClosed();
    receiver.resume();

    receiver.awaitCount(driver.sent());
    await().atMost(Child.PATIENCE).until(() -> receiver.openConnections() == 0);
    assertThat(receiver.count()).isEqualTo(driver.sent()).isLessThan(flood.size());
  }
}
