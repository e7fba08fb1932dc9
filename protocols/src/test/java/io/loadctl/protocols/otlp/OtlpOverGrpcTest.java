package io.loadctl.protocols.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Any;
import com.google.protobuf.Duration;
import com.google.rpc.RetryInfo;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Ports;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceResponse;
import io.opentelemetry.proto.collector.logs.v1.LogsServiceGrpc;
import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against grpc-java's server. */
class OtlpOverGrpcTest extends OtlpContract {
  private final Queue<Consumer<StreamObserver<ExportLogsServiceResponse>>> script =
      new ConcurrentLinkedQueue<>();
  private volatile Metadata metadata;
  private Server server;

  @BeforeEach
  void startServer() throws IOException {
    server = builder().build().start();
  }

  @AfterEach
  void stopServer() {
    server.shutdownNow();
  }

  @Override
  protected String url() {
    return "otlp://127.0.0.1:" + server.getPort();
  }

  @Override
  protected String deadUrl() {
    return "otlp://127.0.0.1:" + Ports.free();
  }

  @ParameterizedTest
  @CsvSource({
    "UNAVAILABLE, 3 0 0, 1",
    "DEADLINE_EXCEEDED, 3 0 0, 1",
    "RESOURCE_EXHAUSTED, 0 3 0, 0",
    "INVALID_ARGUMENT, 0 3 0, 0",
    "INTERNAL, 0 0 3, 0"
  })
  void aStatusMeansWhatOtlpSays(Status.Code code, String ledger, int retries) throws Exception {
    script.add(to -> to.onError(code.toStatus().withDescription("100% füll+").asException()));

    Driver driver = ship(3);

    assertThat(ledger(driver)).isEqualTo(ledger);
    assertThat(driver.retries()).isEqualTo(retries);
    assertThat(driver.problems()).allMatch(("it answered gRPC " + code + ": 100% füll+")::equals);
  }

  @Test
  void anExhaustedServerThatNamesADelayIsAskedAgainAfterIt() throws Exception {
    RetryInfo delay =
        RetryInfo.newBuilder().setRetryDelay(Duration.newBuilder().setNanos(300_000_000)).build();
    com.google.rpc.Status status =
        com.google.rpc.Status.newBuilder().setCode(8).addDetails(Any.pack(delay)).build();
    script.add(to -> to.onError(StatusProto.toStatusException(status)));
    long before = System.nanoTime();

    assertThat(ledger(ship(3))).isEqualTo("3 0 0");
    assertThat(System.nanoTime() - before).isGreaterThan(300_000_000);
  }

  @Test
  void aCallThatIsNeverAnsweredIsUnknown() throws Exception {
    script.add(to -> {});

    Driver driver = ship(3, "target-wait", "200ms");

    assertThat(ledger(driver)).isEqualTo("0 0 3");
    assertThat(driver.problems()).contains("it did not answer within 200ms");
  }

  @Test
  void largeMessagesStayBelowTheServersLimit() throws Exception {
    assertThat(ledger(ship(400, "size", "20000"))).isEqualTo("400 0 0");
  }

  @Test
  void itKeepsToTheServersLimitOnCallsAndOutlivesItsGoAway() throws Exception {
    server.shutdownNow();
    server =
        builder()
            .maxConcurrentCallsPerConnection(2)
            .maxConnectionAge(1, TimeUnit.SECONDS)
            .build()
            .start();
    // The pauses before these retries make the run last longer than a connection may.
    for (int i = 0; i < 40; i++) {
      script.add(to -> to.onError(Status.UNAVAILABLE.asException()));
    }

    Driver driver = ship(200, "batch", "1", "in-flight", "8", "pattern", "seq");

    assertThat(ledger(driver)).isEqualTo("200 0 0");
    assertThat(received()).hasSize(200).doesNotHaveDuplicates();
  }

  @Test
  void itSpeaksInsideTlsAndSendsHeadersAsMetadata(@TempDir Path folder) throws Exception {
    Certificates authority = Certificates.in(folder);
    Certificates.Identity own = authority.server();
    server.shutdownNow();
    authority.openssl("pkcs8 -topk8 -nocrypt -in " + own.key() + " -out pkcs8.key");
    File key = authority.file("pkcs8.key").toFile();
    server = builder().useTransportSecurity(own.cert().toFile(), key).build().start();

    Driver driver =
        ship(
            3,
            "target",
            "otlp+tls://127.0.0.1:" + server.getPort(),
            "tls-ca",
            authority.ca().toString(),
            "http-header",
            "X-Scope-OrgID=team-a");

    assertThat(ledger(driver)).isEqualTo("3 0 0");
    assertThat(metadata.get(Metadata.Key.of("x-scope-orgid", Metadata.ASCII_STRING_MARSHALLER)))
        .isEqualTo("team-a");
  }

  /** The server's parser refuses a whole request over one string that is not UTF-8. */
  @Test
  void aTextThatIsCutToItsSizeKeepsItsCharactersWhole() throws Exception {
    assertThat(ledger(ship(50, "pattern", "€😀".repeat(9), "size", "20..40"))).isEqualTo("50 0 0");
  }

  @Test
  void aPortThatSpeaksHttp1IsNamedAsSuch() throws Exception {
    try (ScriptedHttpServer http = new ScriptedHttpServer(request -> null)) {
      assertThat(ship(1, "target", http.url("otlp")).problems())
          .containsExactly("it does not speak gRPC on this port; for OTLP/HTTP use otlp+http://");
    }
  }

  private NettyServerBuilder builder() {
    return NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
        .directExecutor()
        .intercept(
            new ServerInterceptor() {
              @Override
              public <Q, A> ServerCall.Listener<Q> interceptCall(
                  ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
                metadata = headers;
                return next.startCall(call, headers);
              }
            })
        .addService(
            new LogsServiceGrpc.LogsServiceImplBase() {
              @Override
              public void export(
                  ExportLogsServiceRequest request, StreamObserver<ExportLogsServiceResponse> to) {
                if (script.isEmpty()) {
                  to.onNext(store(request));
                  to.onCompleted();
                } else {
                  script.remove().accept(to);
                }
              }
            });
  }
}
