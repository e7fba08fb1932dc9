package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.SpecOptions;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

@Slow
class TlsRunsIT {
  @TempDir private Path home;

  private static final class Flags {
    @CommandLine.Mixin private final ClientOptions client = new ClientOptions();
    @CommandLine.Mixin private final SpecOptions spec = new SpecOptions();
  }

  @Test
  void aHundredShortTls13RunsThatCloseAtOnceLoseNoMessage() {
    Certificates authority = Certificates.in(home);
    int port = Ports.free();
    String line =
        "--data-dir %s --rate max --count 50 --target tls://localhost:%d --tls-version 1.3 --tls-ca %s";
    Flags flags =
        CommandLine.populateCommand(
            new Flags(), line.formatted(home.resolve("data"), port, authority.ca()).split(" "));
    try (Rsyslog rsyslog = Rsyslog.in(home).tls(port, authority, authority.server()).start();
        Runner runner = new Runner(flags.client).quiet(true)) {
      for (int run = 0; run < 100; run++) {
        assertThat(runner.run(flags.spec.unresolved()).report().getTotals().getSent())
            .isEqualTo(50);
      }

      Map<String, Long> perRun =
          rsyslog.awaitRecords(5000).stream()
              .collect(
                  Collectors.groupingBy(
                      record -> record.path("sd").asText(), Collectors.counting()));
      assertThat(perRun.values()).hasSize(100).containsOnly(50L);
    }
  }

  @Test
  void aWrongCertificateAtEitherEndFailsTheRunWithItsCause() {
    Certificates authority = Certificates.in(home);
    Certificates.Identity stranger = Certificates.in(home).client();
    int misnamed = Ports.free();
    int mutual = Ports.free();
    String start = "start --count 1 --tls-ca " + authority.ca() + " --target tls://localhost:";
    try (Rsyslog rsyslog =
        Rsyslog.in(home)
            .tls(misnamed, authority, authority.wrongName())
            .mutualTls(mutual, authority, authority.server())
            .start()) {
      assertFails(start + misnamed, "its certificate is for elsewhere.example, not for localhost");
      assertFails(start + mutual, "it demands a client certificate");
      assertFails(
          start + mutual + " --tls-cert " + stranger.cert() + " --tls-key " + stranger.key(),
          // Whether its alert or its reset comes first decides how much more is known.
          " the client certificate");

      assertThat(rsyslog.records()).isEmpty();
    }
  }

  private void assertFails(String command, String cause) {
    Child.Result result = new Loadctl(home).run(command.split(" "));

    assertThat(result.exit()).as(result.toString()).isOne();
    assertThat(result.err()).contains(cause).doesNotContain("Exception");
  }
}
