package io.loadctl.protocols.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileTest extends TransportContract {
  private final StreamSpec.Builder stream = StreamSpec.newBuilder();
  @TempDir private Path directory;

  @Override
  protected String url() {
    return "file:" + directory.resolve("app.log");
  }

  @Override
  protected String deadUrl() {
    return "file:" + directory.resolve("missing/app.log");
  }

  @Override
  protected List<String> received() throws IOException {
    return lines("app.log");
  }

  @Override
  protected StreamSpec stream() {
    return stream.build();
  }

  @Test
  void itAppendsRotatesBetweenMessagesAndKeepsTheNewest() throws Exception {
    Files.writeString(directory.resolve("app.log"), "old\n");
    stream.getWireBuilder().setRotateBytes(8).setRotateKeep(3);

    try (Transport transport = open(url(), AllowList.EVERYTHING)) {
      List<String> texts =
          List.of("one\n", "two\n", "six\n", "far too long\n", "ten\n", "b\n", "c\n", "d\n");
      assertThat(Driver.send(transport, loop, texts).awaitClosed().sent()).isEqualTo(8);
    }

    assertThat(directory.toFile().list()).hasSize(4);
    assertThat(lines("app.log.3")).containsExactly("two", "six");
    assertThat(lines("app.log.2")).containsExactly("far too long");
    assertThat(lines("app.log.1")).containsExactly("ten", "b", "c");
    assertThat(lines("app.log")).containsExactly("d");
  }

  @Test
  void agentsThatShareARotatingFileTearAndLoseNoLine() throws Exception {
    stream.getWireBuilder().setRotateBytes(300_000).setRotateKeep(20);
    List<String> expected = new ArrayList<>();
    List<Transport> transports = new ArrayList<>();
    List<Driver> drivers = new ArrayList<>();

    for (String agent : List.of("a", "b", "c")) {
      List<String> texts = IntStream.range(0, 1000).mapToObj(i -> agent.repeat(999) + i).toList();
      expected.addAll(texts);
      Transport transport = open(url(), AllowList.EVERYTHING);
      transports.add(transport);
      drivers.add(Driver.send(transport, loop, texts.stream().map(this::frame).toList()));
    }
    for (Driver driver : drivers) {
      driver.awaitClosed();
    }
    transports.forEach(Transport::close);

    List<String> found = new ArrayList<>();
    for (String name : directory.toFile().list()) {
      assertThat(Files.size(directory.resolve(name))).isLessThanOrEqualTo(300_000);
      found.addAll(lines(name));
    }
    assertThat(found.stream().sorted().toList()).isEqualTo(expected.stream().sorted().toList());
  }

  @Test
  void rotationNeedsLeaveForTheFilesThatItReplaces() {
    stream.getWireBuilder().setRotateBytes(8);
    AllowList onlyTheFile = AllowList.parse(List.of(directory + "/app.log"));

    assertThatThrownBy(() -> open(url(), onlyTheFile)).hasMessageEndingWith("app.log.1");
  }

  @Test
  void aPipeIsNeverRotatedAndOneThatNobodyReadsHoldsNoThread() throws Exception {
    Child.run(Programs.require("mkfifo").toString(), directory + "/app.log");
    String holdOpen = "exec 3<>\"$0\"; echo holding; read line";
    try (Child reader = Child.start(List.of("sh", "-c", holdOpen, directory + "/app.log"))) {
      reader.awaitOutput("holding");
      try (Transport transport = open(url(), AllowList.EVERYTHING)) {
        Driver driver =
            Driver.send(transport, loop, Collections.nCopies(50_000, "x".repeat(99) + "\n"));
        await().atMost(Child.PATIENCE).until(() -> driver.sent() > 0);
        driver.abort();

        assertThat(driver.awaitClosed().sent()).isLessThan(50_000);
      }
    }
    stream.getWireBuilder().setRotateBytes(8);
    assertThatThrownBy(() -> open(url(), AllowList.EVERYTHING))
        .hasMessageContaining("regular file");
  }

  @ParameterizedTest
  @CsvSource({"100, 0", "5000, 1"})
  void anAbortAtAFullPipeCountsExactlyWhatThePipeTookAndTheNextLineIsNotGlued(int size, int torn)
      throws Exception {
    Path pipe = directory.resolve("app.log");
    Child.run(Programs.require("mkfifo").toString(), pipe.toString());
    String line = "x".repeat(size - 1) + "\n";
    try (RandomAccessFile bothEnds = new RandomAccessFile(pipe.toFile(), "rw");
        Transport transport = open(url(), AllowList.EVERYTHING)) {
      FileInputStream reader = new FileInputStream(bothEnds.getFD());
      Driver driver = Driver.send(transport, loop, Collections.nCopies(5_000, line));
      AtomicInteger held = new AtomicInteger();
      soon()
          .during(Duration.ofMillis(100))
          .until(() -> held.getAndSet(reader.available()) == held.get() && held.get() > 0);
      driver.abort();

      assertThat(driver.awaitClosed().sent()).isEqualTo(reader.available() / size);
      assertThat(driver.unknown())
          .isEqualTo(reader.available() % size == 0 ? 0 : 1)
          .isEqualTo(torn);
      assertNothingLeaks(driver);
      Driver next = Driver.send(transport, loop, List.of("next\n"));
      byte[] all = new byte[(driver.sent() + torn) * size + 5];
      bothEnds.readFully(all);
      assertThat(new String(all, UTF_8)).isEqualTo(line.repeat(driver.sent() + torn) + "next\n");
      assertThat(next.awaitClosed().sent()).isOne();
    }
  }

  @Test
  void standardOutputMustBeListed() {
    assertThatThrownBy(() -> open("stdout:", AllowList.NETWORK))
        .hasMessageEndingWith("not list stdout:");
    stream.getWireBuilder().setCopyToStderr(true);
    assertThatThrownBy(() -> open(url(), AllowList.parse(List.of(directory.toString()))))
        .hasMessageEndingWith("not list stdout:");
  }

  private List<String> lines(String name) throws IOException {
    return Files.readAllLines(directory.resolve(name));
  }
}
