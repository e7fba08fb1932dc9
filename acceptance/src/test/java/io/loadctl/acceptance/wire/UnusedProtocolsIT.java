package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnusedProtocolsIT {
  private static final String OTHER_PROTOCOLS =
      ".*\\.(kafka|msgpack|forward|beats|otlp|loki|hec|clickhouse|s3|awssdk|snappy|zstd|transport\\.request)\\..*"
          + "|io\\.netty\\.handler\\.codec\\.http2\\..*";

  @Test
  void aSyslogRunLoadsNoClassOfAnotherProtocol(@TempDir Path home) throws IOException {
    String place = "tcp://127.0.0.1:" + Ports.free();
    ProcessBuilder command =
        new Loadctl(home).command("start", "--count", "10", "--target", place, "--verify", place);
    command.command().add(command.command().indexOf("-cp"), "-Xlog:class+load:file=classes:none");

    assertThat(Child.run(command).exit()).isZero();

    List<String> loaded =
        Files.readAllLines(home.resolve("classes")).stream()
            .map(line -> line.split(" ", 2)[0])
            // The registry loads every descriptor.
            .filter(name -> !name.matches("io\\.loadctl\\..*Descriptor"))
            .toList();
    assertThat(loaded.contains("io.loadctl.protocols.transport.StreamConnection")).isTrue();
    assertThat(loaded.stream().filter(name -> name.matches(OTHER_PROTOCOLS))).isEmpty();
  }
}
