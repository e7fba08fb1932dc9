package io.loadctl.observer.sink;

import static io.loadctl.observer.sink.RunningSink.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.SampleRequests;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.logs.Logger;
import io.opentelemetry.exporter.otlp.http.logs.OtlpHttpLogRecordExporter;
import io.opentelemetry.exporter.otlp.logs.OtlpGrpcLogRecordExporter;
import io.opentelemetry.proto.collector.logs.v1.LogsServiceGrpc;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** OpenTelemetry's own exporters, and grpc-java, send to the OTLP sink. */
class OtlpSdkTest {
  @ParameterizedTest
  @CsvSource({
    "otlp, http, none",
    "otlp+tls, https, gzip",
    "otlp+http, http, gzip",
    "otlp+https, https, none"
  })
  void everyRecordArrivesUnchanged(
      String scheme, String transport, String compression, @TempDir Path home) throws IOException {
    Certificates ca = Certificates.in(home);
    Certificates.Identity server = ca.server();
    String files =
        transport.equals("https") ? "?cert=" + server.cert() + "&key=" + server.key() : "";
    try (RunningSink sink =
        new RunningSink(scheme + "://127.0.0.1:0" + files, new BufferBudget(64 << 20))) {
      String endpoint = transport + "://127.0.0.1:" + sink.port();
      LogRecordExporter exporter =
          scheme.contains("http")
              ? OtlpHttpLogRecordExporter.builder()
                  .setEndpoint(endpoint + "/v1/logs")
                  .setTrustedCertificates(Files.readAllBytes(ca.ca()))
                  .setCompression(compression)
                  .setTimeout(Child.PATIENCE)
                  .build()
              : OtlpGrpcLogRecordExporter.builder()
                  .setEndpoint(endpoint)
                  .setTrustedCertificates(Files.readAllBytes(ca.ca()))
                  .setCompression(compression)
                  .setTimeout(Child.PATIENCE)
                  .build();
      try (SdkLoggerProvider provider =
          SdkLoggerProvider.builder()
              .addLogRecordProcessor(BatchLogRecordProcessor.builder(exporter).build())
              .build()) {
        Logger logger = provider.get("test");
        for (String text : texts(1200)) {
          logger
              .logRecordBuilder()
              .setBody(text)
              .setAttribute(AttributeKey.stringKey("k"), "v")
              .emit();
        }
        provider.forceFlush().join(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        sink.assertReceivesExactly(1200);
      }
    }
  }

  @Test
  void onlyThrottlingAsksForARetryAndTheConnectionOutlivesARefusal() throws IOException {
    try (RunningSink sink = new RunningSink("otlp", "1s..2s: status(429)")) {
      ManagedChannel channel =
          Grpc.newChannelBuilderForAddress(
                  "127.0.0.1", sink.port(), InsecureChannelCredentials.create())
              .build();
      try {
        var stub = LogsServiceGrpc.newBlockingStub(channel);
        Status large =
            refusal(() -> stub.export(SampleRequests.otlp(List.of("x".repeat(33 << 20)))));
        assertThat(large.getCode()).isEqualTo(io.grpc.Status.Code.RESOURCE_EXHAUSTED.value());
        assertThat(large.getDetailsList()).isEmpty();

        assertThat(
                stub.export(SampleRequests.otlp(List.of("x".repeat(9 << 20)))).hasPartialSuccess())
            .isFalse();
        assertThat(sink.tallies.messages()).isOne();

        sink.fleetNanos.set(TimeUnit.SECONDS.toNanos(1));
        RunningSink.until(() -> sink.sink.fault() != null);
        Status throttled = refusal(() -> stub.export(SampleRequests.otlp(texts(1))));
        assertThat(throttled.getDetails(0).unpack(RetryInfo.class).getRetryDelay().getSeconds())
            .isOne();
      } finally {
        channel.shutdownNow();
      }
    }
  }

  @Test
  void anHttpClientAtTheGrpcPortIsNamedInTheReport() throws IOException {
    try (RunningSink sink = new RunningSink("otlp")) {
      SinkClient.send(sink, "otlp+http", texts(1));

      RunningSink.until(() -> sink.sink.refusals().isPresent());
      assertThat(sink.totals().getNotesList().toString()).contains("use otlp+http://");
    }
  }

  private static Status refusal(Runnable call) {
    return StatusProto.fromThrowable(catchThrowableOfType(StatusRuntimeException.class, call::run));
  }
}
