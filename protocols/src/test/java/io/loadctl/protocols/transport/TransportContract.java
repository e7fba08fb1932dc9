package io.loadctl.protocols.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.Executable;

/** What every transport does. A subclass brings a real receiver. */
public abstract class TransportContract {
  private static final Pattern TCP_PORT = Pattern.compile("^(?!udp:)[a-z+]+://[^/:]+:(\\d+)");

  /** All that a channel of this test allocates comes from here, so that a leak shows. */
  private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);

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

  protected boolean usesNativeSockets() {
    return Epoll.isAvailable();
  }

  /** Whether a message is sent only once the receiver has said so. */
  protected boolean acknowledges() {
    return false;
  }

  /** How many requests on one connection the test's server may be sent before it answers. */
  protected int mostOpenRequests() {
    return 3;
  }

  protected boolean keepsOrder() {
    return true;
  }

  /** The receiver's URL for the tests that put a relay before it. */
  protected String urlBehindRelay() throws Exception {
    return url();
  }

  /** Where that relay must listen, for a receiver that names its own address; 0 for anywhere. */
  protected int relayPort() {
    return 0;
  }

  /** The text of a message that is refused, while those around it are taken. */
  protected Optional<String> refusedText() {
    return Optional.empty();
  }

  protected final Transport open(String url, AllowList allowed) throws Exception {
    return Transports.open(
        new TransportContext(Target.parse(url), stream(), 0, files(), allowed, Runnable::run));
  }

  /** Sends the texts on one connection and closes it, then waits for them at the receiver. */
  protected final void deliver(List<String> texts) throws Exception {
    try (Transport transport = open(url(), AllowList.EVERYTHING)) {
      Driver driver =
          Driver.send(transport, loop, texts.stream().map(this::frame).toList()).awaitClosed();

      assertThat(driver.problems()).isEmpty();
      assertThat(driver.sent()).isEqualTo(texts.size());
      assertNothingLeaks(driver);
    }
    assertArrived(texts);
  }

  private void assertArrived(List<String> texts) throws Exception {
    List<String> arrived = awaitReceived(texts.size());
    if (keepsOrder()) {
      assertThat(arrived).containsExactlyElementsOf(texts);
    } else {
      assertThat(arrived).containsExactlyInAnyOrderElementsOf(texts);
    }
  }

  protected final List<String> awaitReceived(int count) throws Exception {
    soon().until(() -> received().size() >= count);
    return received();
  }

  protected final void assertNothingLeaks(Driver closed) {
    soon().until(closed::heldBatches, held -> held == 0);
    soon().until(allocator.metric()::usedDirectMemory, bytes -> bytes == 0);
    soon().until(allocator.metric()::usedHeapMemory, bytes -> bytes == 0);
  }

  protected static ConditionFactory soon() {
    return await()
        .atMost(Child.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10));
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

  @Test
  void anErrorOnTheLoopFailsTheRunAndIsNotBlamedOnTheTarget() throws Exception {
    CompletableFuture<String> first = new CompletableFuture<>();
    CompletableFuture<Void> ended = new CompletableFuture<>();
    Connection.Listener outOfMemory =
        new Connection.Listener() {
          @Override
          public void opened() {
            throw new OutOfMemoryError("as a test");
          }

          @Override
          public void fatal(String problem) {
            first.complete(problem);
          }

          @Override
          public void closed(String problem) {
            first.complete("it only ended, with " + problem);
            ended.complete(null);
          }
        };
    try (Transport transport = open(url(), AllowList.EVERYTHING)) {
      Connection connection = loop.submit(() -> transport.connect(loop, 0, outOfMemory)).get();

      assertThat(first)
          .succeedsWithin(Child.PATIENCE)
          .isEqualTo("the agent failed: java.lang.OutOfMemoryError: as a test");
      loop.execute(connection::abort);
      assertThat(ended).succeedsWithin(Child.PATIENCE);
    }
  }

  @TestFactory
  Stream<DynamicTest> whereOneMessageCanBeRefused() {
    return refusedText().stream()
        .map(text -> dynamicTest("it fails alone", () -> aRefusedMessageFailsAlone(text)));
  }

  @TestFactory
  Stream<DynamicTest> overTcpABreakInMidBatchSettlesNoMessageWronglyAndLeaksNothing()
      throws Exception {
    return throughRelay(this::breakInMidBatch);
  }

  @TestFactory
  Stream<DynamicTest> overTcpATargetThatStopsReadingHoldsTheSenderBackAndLosesNothing()
      throws Exception {
    return throughRelay(this::backPressure);
  }

  /** Without a clock: that rate is reached if all requests are open together, and are full. */
  @TestFactory
  Stream<DynamicTest> whereAnswersComeAfterAFixedDelayItReachesBatchTimesInFlightPerDelay() {
    return acknowledges()
        ? Stream.of(dynamicTest("in requests of 20", () -> fillsRequests(20, mostOpenRequests())))
        : Stream.empty();
  }

  private void fillsRequests(int batch, int inFlight) throws Exception {
    String url = urlBehindRelay();
    Matcher port = TCP_PORT.matcher(url);
    assertThat(port.find()).isTrue();
    StreamSpec.Builder stream = stream().toBuilder();
    stream
        .getWireBuilder()
        .setBatch(batch)
        .setInFlight(inFlight)
        .setLingerS(0)
        .setRelpWindow(batch * inFlight);
    int fullRequests = 4 * inFlight;
    List<String> texts =
        IntStream.range(0, fullRequests * batch).mapToObj(i -> frame("m" + i)).toList();
    try (DelayingRelay relay =
        new DelayingRelay(relayPort(), Integer.parseInt(port.group(1)), Duration.ofMillis(150))) {
      Target target =
          Target.parse(url.substring(0, port.start(1)) + relay.port() + url.substring(port.end(1)));
      TransportContext context =
          new TransportContext(
              target, stream.build(), 0, files(), AllowList.EVERYTHING, Runnable::run);
      try (Transport transport = Transports.open(context)) {
        Driver driver = Driver.trickle(transport, loop, texts).awaitClosed();

        assertThat(driver.sent()).isEqualTo(texts.size());
        assertThat(driver.mostInFlight()).isGreaterThanOrEqualTo(batch * inFlight);
        // The first ones go with what there is. The rest is room for a busy machine.
        assertThat(driver.requests()).isLessThanOrEqualTo(fullRequests + 3 * inFlight);
      }
    }
  }

  private void aRefusedMessageFailsAlone(String refused) throws Exception {
    try (Transport transport = open(url(), AllowList.EVERYTHING)) {
      Driver driver = send(transport, List.of("before", refused, "after")).awaitClosed();

      assertThat(List.of(driver.sent(), driver.failed())).containsExactly(2, 1);
      assertArrived(List.of("before", "after"));
      assertNothingLeaks(driver);
    }
  }

  private void breakInMidBatch(TcpRelay relay, Transport transport, List<String> texts)
      throws Exception {
    relay.cut();

    Driver driver = send(transport, texts).awaitClosed();

    assertThat(driver.closings()).isOne();
    assertThat(driver.problems().size() + driver.retries()).as("the break shows").isPositive();
    assertThat(driver.sent() + driver.failed() + driver.unknown())
        .isLessThanOrEqualTo(driver.handed());
    if (acknowledges()) {
      assertThat(Set.copyOf(received()).size()).isGreaterThanOrEqualTo(driver.sent());
    }
    assertNothingLeaks(driver);
  }

  private void backPressure(TcpRelay relay, Transport transport, List<String> texts)
      throws Exception {
    Driver driver = send(transport, texts);
    soon().until(relay::hasStopped);
    AtomicInteger before = new AtomicInteger(-1);
    soon()
        .during(Duration.ofMillis(150))
        .until(() -> before.getAndSet(driver.handed()) == before.get());
    assertThat(driver.sent()).isLessThan(texts.size());
    assertThat(driver.handed()).as("it does not queue without bound").isLessThan(texts.size());

    relay.resume();

    assertThat(driver.awaitClosed().problems()).isEmpty();
    assertThat(driver.sent()).isEqualTo(texts.size());
    List<String> arrived = awaitReceived(texts.size());
    assertThat(arrived.size()).isEqualTo(texts.size());
    assertThat(Set.copyOf(arrived).equals(Set.copyOf(texts))).as("each arrived whole").isTrue();
    assertNothingLeaks(driver);
  }

  private interface RelayCheck {
    void run(TcpRelay relay, Transport transport, List<String> texts) throws Exception;
  }

  /** Sends more than the kernel's buffers hold, past a relay that stops in the second batch. */
  private Stream<DynamicTest> throughRelay(RelayCheck check) throws Exception {
    String url = urlBehindRelay();
    Matcher port = TCP_PORT.matcher(url);
    if (!port.find()) {
      return Stream.empty();
    }
    List<String> texts = IntStream.range(0, 1_200).mapToObj(i -> i + "x".repeat(10_000)).toList();
    Executable test =
        () -> {
          try (TcpRelay relay =
                  new TcpRelay(relayPort(), Integer.parseInt(port.group(1)), 1_555_555);
              Transport transport =
                  open(
                      url.substring(0, port.start(1)) + relay.port() + url.substring(port.end(1)),
                      AllowList.EVERYTHING)) {
            check.run(relay, transport, texts);
          }
        };
    return Stream.of(dynamicTest(url.substring(0, url.indexOf(':')), test));
  }

  private Driver send(Transport transport, List<String> texts) {
    return Driver.send(transport, loop, texts.stream().map(this::frame).toList());
  }

  private EventLoop newLoop() {
    return new SingleThreadIoEventLoop(
        null,
        DaemonThreads.factory("contract"),
        usesNativeSockets() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory()) {
      @Override
      public ChannelFuture register(Channel channel) {
        channel.config().setAllocator(allocator);
        return super.register(channel);
      }
    };
  }
}
