package io.loadctl.agent.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What every transport does. A subclass brings a real receiver. */
public abstract class TransportContract {
  protected final EventLoop loop = newLoop();

  /** The URL of a receiver that is listening. */
  protected abstract String url() throws Exception;

  /** A URL of the same kind at which nothing can be reached. */
  protected abstract String deadUrl() throws Exception;

  /** The texts that have arrived. */
  protected abstract List<String> received() throws Exception;

  /** A message with this text, framed for the transport. */
  protected String frame(String text) {
    return text + "\n";
  }

  protected StreamSpec stream() throws Exception {
    return StreamSpec.getDefaultInstance();
  }

  protected FileSource files() {
    return FileSource.NONE;
  }

  protected EventLoop newLoop() {
    return Sockets.newLoop("contract");
  }

  protected final Transport open(String url, AllowList allowed) throws Exception {
    return Transports.open(
        new Route(Target.parse(url), stream(), 0, files(), allowed, Runnable::run));
  }

  /** Sends the texts on one connection and closes it, then waits for them at the receiver. */
  protected final void deliver(List<String> texts) throws Exception {
    try (Transport transport = open(url(), AllowList.EVERYTHING)) {
      Driver driver =
          Driver.send(transport, loop, texts.stream().map(this::frame).toList()).awaitClosed();

      assertThat(driver.problems()).isEmpty();
      assertThat(driver.sent()).isEqualTo(texts.size());
    }
    await()
        .atMost(Child.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> received().size() >= texts.size());
    assertThat(received()).containsExactlyElementsOf(texts);
  }

  @AfterEach
  void stopLoop() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @Test
  void everyMessageArrivesOnceAndInOrderThoughItClosesAtOnce() throws Exception {
    deliver(IntStream.range(0, 150).mapToObj(i -> "m" + i + "é".repeat(i * 7 % 13)).toList());
  }

  @Test
  void aDeadTargetIsAProblemInWords() throws Exception {
    List<String> problems;
    try (Transport transport = open(deadUrl(), AllowList.EVERYTHING)) {
      List<String> texts = IntStream.range(0, 150).mapToObj(i -> frame("x".repeat(i + 1))).toList();
      problems = Driver.send(transport, loop, texts).awaitClosed().problems();
    } catch (IOException refused) {
      problems = List.of(Problems.of(refused));
    }

    assertThat(problems)
        .isNotEmpty()
        .noneMatch(text -> text.contains("Exception") || text.contains("(..)"));
  }

  @Test
  void aTargetThatIsNotListedIsRefused() throws Exception {
    String url = url();

    assertThatThrownBy(() -> open(url, AllowList.parse(List.of("192.0.2.0/24"))))
        .hasMessageContaining("--allow-target does not list");
  }

  @Test
  void anAbortWhileDialingEndsTheConnectionOnce() throws Exception {
    try (Transport transport = open(url(), AllowList.EVERYTHING)) {
      Driver driver = Driver.abortAtOnce(transport, loop).awaitClosed();

      assertThat(driver.closings()).isOne();
      assertThat(driver.problems()).isEmpty();
    }
  }
}
