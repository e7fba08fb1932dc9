package io.loadctl.protocols.cri;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.testkit.Child;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PodConnectionTest {
  private static final PodNames NAMES = new PodNames("r0r1r2r3", 0, "web");
  private static final List<String> MESSAGES = List.of("a\n", "b\n", "c\n");

  @TempDir Path root;
  private final EventLoop loop = new DefaultEventLoop();
  private final ExecutorService writer = Executors.newSingleThreadExecutor();

  @AfterEach
  void endThreads() throws InterruptedException {
    writer.shutdown();
    assertThat(writer.awaitTermination(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).sync();
  }

  @Test
  void whatIsWrittenIsSent() throws Exception {
    Driver driver = send(() -> Instant.EPOCH).awaitClosed();

    assertThat(List.of(driver.sent(), driver.failed(), driver.unknown())).containsExactly(3, 0, 0);
    assertThat(Files.readAllLines(log()))
        .containsExactly(
            "1970-01-01T00:00:00Z stdout F a",
            "1970-01-01T00:00:00Z stdout F b",
            "1970-01-01T00:00:00Z stdout F c");
  }

  @Test
  void anAbortEndsThoughAWriteHangsAndItsMessagesAreUnknown() throws Exception {
    CompletableFuture<Boolean> hanging = new CompletableFuture<>();
    CompletableFuture<Instant> recovered = new CompletableFuture<>();
    // Each write begins by reading the clock.
    Driver driver =
        send(
            () -> {
              hanging.complete(true);
              return recovered.join();
            });
    try {
      hanging.get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
      driver.abort();
      driver.awaitClosed();
    } finally {
      recovered.complete(Instant.EPOCH);
    }

    assertThat(List.of(driver.sent(), driver.failed(), driver.unknown())).containsExactly(0, 0, 3);
    assertThat(driver.problems()).containsExactly("a write had not returned by the end");
  }

  @Test
  void aFaultOfTheProgramFailsTheRun() throws Exception {
    Driver driver =
        send(() -> {
              throw new IllegalStateException("broken");
            })
            .awaitClosed();

    assertThat(driver.fatal()).contains("broken");
    assertThat(driver.sent()).isZero();
  }

  private Driver send(InstantSource clock) throws IOException {
    CriOptions options = new CriOptions(root.toString(), 1, Duration.ZERO, false, 1 << 20, 4);
    NodeLogs logs =
        new NodeLogs(root, options, NAMES, clock.withZone(ZoneOffset.UTC), Runnable::run);
    Transport transport =
        (on, number, listener) ->
            new PodConnection(logs, 0, false, writer, on, listener, () -> {}).openSoon();
    return Driver.send(transport, loop, MESSAGES);
  }

  private Path log() {
    return root.resolve(NAMES.folder(0, 0)).resolve(PodNames.CONTAINER).resolve(PodNames.LOG);
  }
}
