package io.loadctl.acceptance.access;

import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static io.grpc.Status.Code.UNAVAILABLE;
import static io.grpc.Status.Code.UNIMPLEMENTED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.loadctl.cli.client.TokenFiles;
import io.loadctl.coordinator.access.Access;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.proto.v1.ObserversGrpc;
import io.loadctl.proto.v1.PeersGrpc;
import io.loadctl.proto.v1.QuorumGrpc;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.FailoverChannel;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.spec.Settings;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** A coordinator with both tokens and mutual TLS, and an agent that may reach one port. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
class AccessIT {
  private static final String OPERATOR = "the-operators-token";
  private static final String AGENT = "the-agents-token";
  private static final Map<String, Set<String>> ADMITTED =
      Map.of(
          "loadctl.v1.Control",
          Set.of(OPERATOR),
          "loadctl.v1.Schedules",
          Set.of(OPERATOR),
          "loadctl.v1.Fleet",
          Set.of(AGENT),
          "loadctl.v1.Observers",
          Set.of(OPERATOR, AGENT),
          "loadctl.v1.Sinks",
          Set.of(OPERATOR),
          "grpc.health.v1.Health",
          Set.of(OPERATOR, AGENT),
          "grpc.reflection.v1.ServerReflection",
          Set.of(OPERATOR, AGENT));

  private final Receiver allowed = Receiver.tcp();
  private Path home;
  private Certificates authority;
  private Fleet fleet;
  private Child coordinator;
  private Child agent;

  @BeforeAll
  void start(@TempDir Path directory) throws IOException {
    home = directory;
    authority = Certificates.in(home);
    Files.writeString(home.resolve("operator.token"), "\uFEFF" + OPERATOR + "\r\n");
    Files.writeString(home.resolve("agent.token"), AGENT + "\n");
    fleet =
        Fleet.onLoopback(home)
            .environment(
                Map.of(
                    "LOADCTL_TOKEN", OPERATOR,
                    "LOADCTL_COORDINATOR_CA", authority.ca().toString(),
                    "LOADCTL_COORDINATOR_CERT", authority.client().cert().toString(),
                    "LOADCTL_COORDINATOR_KEY", authority.client().key().toString()));
    fleet.coordinators(1, secured() + " --tls-client-ca " + authority.ca());
    coordinator = fleet.leader().process();
    agent =
        fleet
            .agent("--token-file agent.token --allow-target 127.0.0.1:" + allowed.port())
            .process();
    fleet.ready();
  }

  @AfterAll
  void stop() {
    allowed.close();
    if (fleet != null) {
      fleet.close();
    }
  }

  @Test
  void everyRpcRefusesAMissingTokenAWrongOneAndTheWrongRole() throws IOException {
    List<String> methods;
    try (FailoverChannel channel = dialer(OPERATOR).open()) {
      methods = Calls.served(channel);
    }
    assertThat(methods)
        .map(MethodDescriptor::extractFullServiceName)
        .hasSameElementsAs(ADMITTED.keySet());

    for (String token : new String[] {null, "wrong", OPERATOR + "x", OPERATOR, AGENT}) {
      try (FailoverChannel channel = dialer(token).open()) {
        for (String method : methods) {
          Status.Code outcome = Calls.outcome(channel, method);
          String call = method + " with " + token;
          if (!OPERATOR.equals(token) && !AGENT.equals(token)) {
            assertThat(outcome).as(call).isEqualTo(UNAUTHENTICATED);
          } else if (ADMITTED
              .get(MethodDescriptor.extractFullServiceName(method))
              .contains(token)) {
            assertThat(outcome)
                .as(call)
                .isNotIn(UNAUTHENTICATED, PERMISSION_DENIED, UNIMPLEMENTED, UNAVAILABLE);
          } else {
            assertThat(outcome).as(call).isEqualTo(PERMISSION_DENIED);
          }
        }
      }
    }
  }

  @Test
  void theRelayPortAdmitsOnlyACoordinatorWithBothTokens() throws IOException {
    List<String> methods =
        Stream.of(
                QuorumGrpc.getServiceDescriptor(),
                PeersGrpc.getServiceDescriptor(),
                ControlGrpc.getServiceDescriptor(),
                FleetGrpc.getServiceDescriptor(),
                ObserversGrpc.getServiceDescriptor())
            .flatMap(service -> service.getMethods().stream())
            .map(MethodDescriptor::getFullMethodName)
            .toList();
    String own = "127.0.0.1:" + Ports.free();
    int relay = Ports.free();
    try (Receiver second = Receiver.tcp();
        Receiver third = Receiver.tcp();
        Fleet member = Fleet.onLoopback(Files.createTempDirectory(home, "member"))) {
      member
          .coordinators(
              1,
              secured()
                  + " --cluster-listen %s --relay-port %d --peers %1$s,127.0.0.1:%d,127.0.0.1:%d"
                      .formatted(own, relay, second.port(), third.port()))
          .leader();
      Dialer dialer =
          Dialer.to("127.0.0.1:" + relay)
              .withTls(new Dialer.Tls(TokenFiles.trust("CA", authority.ca()), null));

      for (String token :
          new String[] {
            null, OPERATOR, AGENT, relayToken(null, null), relayToken(OPERATOR, null)
          }) {
        try (FailoverChannel channel = dialer.withToken(token).open()) {
          assertThat(methods)
              .allSatisfy(
                  method -> assertThat(Calls.outcome(channel, method)).isEqualTo(UNAUTHENTICATED));
        }
      }
      try (FailoverChannel channel = dialer.withToken(relayToken(OPERATOR, AGENT)).open()) {
        assertThat(methods)
            .allSatisfy(
                method ->
                    assertThat(Calls.outcome(channel, method))
                        .isNotIn(UNAUTHENTICATED, UNIMPLEMENTED));
      }
    }
  }

  @Test
  void aForbiddenTargetGetsNoPacket() throws IOException {
    Path file = home.resolve("forbidden.log");
    Path socket = home.resolve("forbidden.sock");
    try (Receiver tcp = Receiver.tcp();
        Receiver udp = Receiver.udp();
        ServerSocketChannel unix = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      unix.bind(UnixDomainSocketAddress.of(socket)).configureBlocking(false);
      List<String> targets =
          new ArrayList<>(
              List.of(
                  udp.url(),
                  "tcp://localhost:" + tcp.port(),
                  "file:" + file,
                  "unix://" + socket,
                  "unixgram://" + socket,
                  "journald://" + socket,
                  "stdout:"));
      for (String scheme : List.of("tcp", "tls", "relp", "relp+tls", "http", "https")) {
        targets.add(scheme + "://127.0.0.1:" + tcp.port());
      }

      for (String target : targets) {
        RunReport report = sendTo(target);
        assertThat(report.getState()).as(target).isEqualTo("failed");
        assertThat(report.getVerdict()).as(target).contains("--allow-target does not list");
      }

      assertThat(tcp.perConnection()).isEmpty();
      assertThat(udp.count()).isZero();
      assertThat(unix.accept()).isNull();
      assertThat(file).doesNotExist();
      assertThat(agent.out()).isEmpty();
    }
  }

  @Test
  void aRunOverMutualTlsRecordsWhoStartedItAndNoToken() {
    Child.Result result =
        fleet.run("start --agents 1 --count 100 --no-thresholds --json --target " + allowed.url());
    JsonNode report = Loadctl.json(result);
    allowed.awaitCount(100);

    assertThat(allowed.count()).isEqualTo(100);
    assertThat(report.get("started_by").asText())
        .isEqualTo(System.getProperty("user.name") + " [CN=client.example]");
    assertThat(result + coordinator.err() + agent.err()).doesNotContain(OPERATOR, AGENT);
  }

  @Test
  void aCallerIsToldWhatItLacks() {
    Certificates other = Certificates.in(home);
    Map<String, ProcessBuilder> callers =
        Map.of(
            "set LOADCTL_TOKEN", without("LOADCTL_TOKEN"),
            "that is the agents' token", command("stop --all --token-file agent.token"),
            "needs the agents' token", command("agent --name b"),
            "or --coordinator-ca", without("LOADCTL_COORDINATOR_C", "LOADCTL_COORDINATOR_KEY"),
            "give --coordinator-cert",
                without("LOADCTL_COORDINATOR_CERT", "LOADCTL_COORDINATOR_KEY"),
            "its certificate is not trusted", command("runs --coordinator-ca " + other.ca()),
            "client certificate",
                command(
                    "runs --coordinator-cert %s --coordinator-key %s"
                        .formatted(other.client().cert(), other.client().key())));

    callers.entrySet().parallelStream()
        .forEach(
            caller -> {
              Child.Result result = Child.run(caller.getValue());
              assertThat(result.err()).contains(caller.getKey()).doesNotContain("\tat ");
              assertThat(result.exit()).as(result.err()).isEqualTo(1);
            });
  }

  @Test
  void grpcurlListsAndCallsOverTlsWithoutAClientCertificate() throws IOException {
    try (Fleet plain = Fleet.onLoopback(Files.createTempDirectory(home, "plain"))) {
      plain.coordinators(1, secured()).leader();

      assertThat(
              Loadctl.json(
                  plain.run(
                      "runs --json --token-file ../operator.token --coordinator-ca "
                          + authority.ca())))
          .isEmpty();
      assertThat(grpcurl(plain, OPERATOR, "list").out().lines())
          .hasSameElementsAs(ADMITTED.keySet());
      assertThat(grpcurl(plain, AGENT, "grpc.health.v1.Health/Check").out())
          .contains("\"SERVING\"");
      assertThat(grpcurl(plain, OPERATOR, "loadctl.v1.Control/ListRuns").out())
          .isEqualToIgnoringWhitespace("{}");
      assertThat(grpcurl(plain, AGENT, "loadctl.v1.Control/ListRuns").err())
          .contains("PermissionDenied");
    }
  }

  private Child.Result grpcurl(Fleet server, String token, String what) {
    return Child.run(
        Programs.require("grpcurl").toString(),
        "-cacert",
        authority.ca().toString(),
        "-H",
        "Authorization: Bearer " + token,
        "-H",
        "loadctl-protocol: " + Versions.VERSION,
        server.addresses(),
        what);
  }

  private ProcessBuilder command(String line) {
    return fleet.command(Fleet.words(line));
  }

  private ProcessBuilder without(String... prefixes) {
    ProcessBuilder command = command("runs");
    command.environment().keySet().removeIf(name -> Stream.of(prefixes).anyMatch(name::startsWith));
    return command;
  }

  private RunReport sendTo(String target) {
    RunSpec spec =
        new Settings()
            .add("agents", "1")
            .add("count", "10")
            .add("target", target)
            .toSpec(Settings.Files.NONE);
    try (FailoverChannel channel = dialer(OPERATOR).open()) {
      ControlGrpc.ControlBlockingStub control = ControlGrpc.newBlockingStub(channel);
      String id = control.start(StartRequest.newBuilder().setSpec(spec).build()).getRunId();
      List<RunReport> snapshots = new ArrayList<>();
      control.watch(WatchRequest.newBuilder().setRun(id).build()).forEachRemaining(snapshots::add);
      return snapshots.get(snapshots.size() - 1);
    }
  }

  private String secured() {
    return "--token-file %s --agent-token-file %s --tls-cert %s --tls-key %s"
        .formatted(
            home.resolve("operator.token"),
            home.resolve("agent.token"),
            authority.server().cert(),
            authority.server().key());
  }

  private Dialer dialer(@Nullable String token) {
    Certificates.Identity client = authority.client();
    return Dialer.to(fleet.addresses())
        .withToken(token)
        .withTls(
            new Dialer.Tls(
                TokenFiles.trust("", authority.ca()),
                TokenFiles.identity("", client.cert(), client.key())));
  }

  private static String relayToken(@Nullable String operator, @Nullable String agent) {
    return new Access(operator, agent, null, false).sharedSecret("relay");
  }
}
