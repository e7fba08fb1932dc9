package io.loadctl.acceptance.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.cli.start.LocalFiles;
import io.loadctl.proto.v1.FileRequest;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.FailoverChannel;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A fleet as it is with no flags on one host, and with {@code loadctl credentials} on several. */
@Slow
class CredentialsIT {
  private static final String PATTERN = "pattern-of-the-run";
  @TempDir Path home;

  @Test
  void aDefaultCoordinatorServesOnlyThoseWhoCanReadItsOwnersTokens() throws IOException {
    Programs.require("curl");
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready()) {
      Path token = home.resolve("config/loadctl/credentials/operator-token");
      String runs = fleet.leader().http() + "/api/v1/runs";

      assertThat(status(fleet, runs, "-d", "{}")).isEqualTo("401");
      assertThat(
              status(fleet, runs, "-H", "Authorization: Bearer " + Files.readString(token).strip()))
          .isEqualTo("200");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(token)))
          .isEqualTo("rw-------");
      Loadctl anotherUser = new Loadctl(Files.createDirectory(home.resolve("another")));
      assertThat(anotherUser.line("agents --coordinator " + fleet.addresses()).err())
          .contains("does not accept this token");
    }
  }

  @Test
  void clearTextBeyondLoopbackIsRefusedAtBothEnds() {
    ProcessBuilder coordinator =
        new Loadctl(home).command("coordinator", "--listen", "0.0.0.0:" + Ports.free());
    coordinator.environment().putAll(Map.of("LOADCTL_TOKEN", "one", "LOADCTL_AGENT_TOKEN", "two"));
    Result listening = Child.run(coordinator);
    assertThat(listening.err()).contains("in clear text", "loadctl credentials", "--insecure");
    assertThat(listening.exit()).isEqualTo(2);

    try (Fleet fleet = Fleet.inNamespaces(home)) {
      Result calling = fleet.run("agents --coordinator 10.77.0.1:7070");
      assertThat(calling.err()).contains("in clear text", "--credentials");
      assertThat(calling.exit()).isEqualTo(2);
    }
  }

  @Test
  void theCommandWritesPrivateFilesAndReplacesNone() throws IOException {
    assertThat(new Loadctl(home).line("credentials fleet --host ctl.example 10.0.0.1").out())
        .contains("ca.crt, agent-token");
    String key = Files.readString(home.resolve("fleet/tls.key"));

    assertThat(new Loadctl(home).line("credentials fleet --host other").exit()).isEqualTo(2);
    assertThat(home.resolve("fleet/tls.key")).hasContent(key);
    try (Stream<Path> files = Files.list(home.resolve("fleet"))) {
      assertThat(files)
          .hasSize(5)
          .allSatisfy(
              file ->
                  assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                      .isEqualTo("rw-------"));
    }
    Result verified =
        Child.run(
            Programs.require("openssl").toString(),
            "verify",
            "-x509_strict",
            "-verify_hostname",
            "ctl.example",
            "-CAfile",
            home + "/fleet/ca.crt",
            home + "/fleet/tls.crt");
    assertThat(verified.exit()).as("%s", verified).isZero();
  }

  @Test
  void aCaptureOfThreeCoordinatorsHoldsNoTokenTargetOrPattern() throws IOException {
    new Loadctl(home).line("credentials fleet --host 10.77.0.2 10.77.0.3 10.77.0.4");
    String token = Files.readString(home.resolve("fleet/operator-token")).strip();
    try (Fleet fleet =
        Fleet.inNamespaces(home).environment(Map.of("LOADCTL_CREDENTIALS", "fleet"))) {
      String traffic =
          capture(
              fleet,
              3,
              () -> {
                String api = fleet.leader().http() + "/api/v1/schedules";
                assertThat(
                        status(
                            fleet,
                            api.replace("http:", "https:"),
                            "--cacert",
                            "fleet/ca.crt",
                            "-H",
                            "Authorization: Bearer " + token))
                    .isEqualTo("200");
                assertThat(status(fleet, api)).isEqualTo("403");
                assertThat(status(fleet, fleet.leader().http() + "/metrics")).isEqualTo("200");
              });

      assertThat(traffic)
          .contains("schedules")
          .doesNotContain(
              token,
              Files.readString(home.resolve("fleet/agent-token")).strip(),
              PATTERN,
              "tcp://10.77");
    }
  }

  @Test
  void theSameCaptureFindsThemInAnInsecureFleet() throws IOException {
    try (Fleet fleet = Fleet.inNamespaces(home)) {
      assertThat(capture(fleet, 1, () -> {})).contains(PATTERN, "tcp://10.77");
    }
  }

  @Test
  void aMemberWithOtherTokensIsNoPartOfAMajority() {
    try (Fleet fleet = Fleet.onLoopback(home).tokens("operator", "agent").coordinators(3, "")) {
      Node own = fleet.coordinators().get(0);
      fleet.coordinators().get(2).kill();
      fleet.coordinators().get(1).restartWith(Map.of("LOADCTL_TOKEN", "guess"));
      own.restart();

      fleet.until(() -> fleet.logs().contains("does not have the same two tokens"));
      own.process().awaitOutput("1 of 3 coordinators are in touch");
      assertThat(own.process().err()).doesNotContain("2 of 3", "now leads");

      fleet.coordinators().get(1).restartWith(Map.of("LOADCTL_TOKEN", "operator"));
      assertThat(fleet.ready().run("schedule list").exit()).isZero();
    }
  }

  @Test
  void aKeyGoesOnlyToTheAgentsOfItsRun() throws IOException {
    Certificates authority = Certificates.in(home);
    Certificates.Identity client = authority.client();
    String tls =
        " --tls-ca "
            + authority.ca()
            + " --tls-cert "
            + client.cert()
            + " --tls-key "
            + client.key();
    try (Fleet fleet =
            Fleet.onLoopback(home)
                .tokens("operator", "agent")
                .coordinators(1, "")
                .agents(1)
                .ready();
        FailoverChannel channel = Dialer.to(fleet.addresses()).withToken("agent").open()) {
      int port = Ports.free();
      fleet
          .start(
              "sink --listen tls://127.0.0.1:%d --tls-cert %s --tls-key %s"
                  .formatted(port, authority.server().cert(), authority.server().key()))
          .awaitOutput("listening");
      fleet.start(
          "start --agents 1 --rate 10 --duration 2m --target tls://127.0.0.1:" + port + tls);
      fleet.until(() -> fleet.run("status latest --json").out().contains("\"running\""));
      FileRequest request =
          FileRequest.newBuilder()
              .setFile(new LocalFiles().add(client.key().toString()))
              .setIncarnation("another")
              .build();

      assertThatThrownBy(() -> FleetGrpc.newBlockingStub(channel).fetchFile(request).next())
          .hasMessageContaining("PERMISSION_DENIED");
    }
  }

  /** Every packet of a fleet that stores a schedule and runs it, but for the load itself. */
  private String capture(Fleet fleet, int coordinators, Runnable more) throws IOException {
    Programs.require("curl");
    String target = fleet.receiver().url();
    Child tcpdump =
        fleet
            .beside(
                Programs.require("tcpdump").toString(),
                "-i",
                "hub",
                "-Z",
                "root",
                "--immediate-mode",
                "-U",
                "-w",
                "fleet.pcap",
                "not port " + target.replaceAll(".*:", ""))
            .awaitOutput("listening on");
    fleet.coordinators(coordinators, "").agents(1).ready();
    String run = " --agents 1 --count 100 --burst 1m --pattern " + PATTERN + " --target " + target;
    assertThat(fleet.run("schedule add nightly --cron @yearly" + run).exit()).isZero();
    for (Node each : fleet.coordinators()) {
      assertThat(fleet.run("start --coordinator " + each.address() + run).exit()).isZero();
    }
    more.run();
    tcpdump.signal("INT");
    tcpdump.finish();
    return Files.readString(home.resolve("fleet.pcap"), ISO_8859_1);
  }

  private static String status(Fleet fleet, String url, String... flags) {
    List<String> command =
        new ArrayList<>(
            List.of("curl", "-s", "--noproxy", "*", "-o", "/dev/null", "-w", "%{http_code}", url));
    command.addAll(List.of(flags));
    return fleet.beside(command.toArray(String[]::new)).finish().out();
  }
}
