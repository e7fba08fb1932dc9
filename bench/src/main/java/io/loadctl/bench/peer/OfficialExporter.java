package io.loadctl.bench.peer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Target;
import io.opentelemetry.api.logs.Logger;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.context.Context;
import io.opentelemetry.exporter.otlp.logs.OtlpGrpcLogRecordExporter;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.ReadWriteLogRecord;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * {@code OfficialExporter PORT SECONDS} prints how many of loadctl's messages a second
 * OpenTelemetry's exporter gets acknowledged over gRPC, after a warm-up, and then how many for each
 * second of CPU.
 *
 * <p>It batches as the SDK and loadctl do: 512 records are gathered while one request is open. The
 * SDK's own processor would drop what the exporter cannot take, and waste CPU on it; this one
 * waits. The exporter encodes on threads of its own, which is to its advantage.
 */
public final class OfficialExporter implements LogRecordProcessor {
  private static final int BATCH = 512;
  private static final int WARM_UP_SECONDS = 3;

  private final LogRecordExporter exporter;
  private List<LogRecordData> gathered = new ArrayList<>(BATCH);
  private CompletableResultCode open = CompletableResultCode.ofSuccess();

  private OfficialExporter(LogRecordExporter exporter) {
    this.exporter = exporter;
  }

  public static void main(String[] args) {
    String endpoint = "http://127.0.0.1:" + Integer.parseInt(args[0]);
    try (LogRecordExporter exporter =
            OtlpGrpcLogRecordExporter.builder().setEndpoint(endpoint).build();
        SdkLoggerProvider provider =
            SdkLoggerProvider.builder()
                .addLogRecordProcessor(new OfficialExporter(exporter))
                .build()) {
      Logger logger = provider.get("loadctl");
      emit(logger, WARM_UP_SECONDS);
      long start = System.nanoTime();
      long startCpu = cpuNanos();
      double messages = (double) emit(logger, Integer.parseInt(args[1]));
      System.out.println(
          Math.round(messages * 1e9 / (System.nanoTime() - start))
              + " "
              + Math.round(messages * 1e9 / (cpuNanos() - startCpu)));
    }
  }

  private static long cpuNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }

  /** Returns how many messages it has emitted. */
  private static long emit(Logger logger, int seconds) {
    RunSpec.Builder run = RunSpec.newBuilder().addVerify("fleet");
    run.addStreamsBuilder().getContentBuilder().setFormat("raw").setPattern("seq").setSize("256");
    MessageWriter writer =
        MessageSource.compile(run.build(), 0, Origin.example(), FileSource.NONE)
            .writer(Target.parse("otlp://127.0.0.1"));
    ByteBuffer text = ByteBuffer.allocate(writer.maxBytes());
    long start = System.nanoTime();
    long index = 0;
    while (System.nanoTime() - start < TimeUnit.SECONDS.toNanos(seconds)) {
      long now = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
      for (int i = 0; i < BATCH; i++, index++) {
        writer.write(index, now, 0, index, text.clear());
        logger
            .logRecordBuilder()
            .setTimestamp(now, TimeUnit.NANOSECONDS)
            .setObservedTimestamp(now, TimeUnit.NANOSECONDS)
            .setSeverity(Severity.INFO2)
            .setSeverityText("notice")
            .setBody(new String(text.array(), 0, text.position(), US_ASCII))
            .emit();
      }
    }
    return index;
  }

  @Override
  public void onEmit(Context context, ReadWriteLogRecord record) {
    gathered.add(record.toLogRecordData());
    if (gathered.size() == BATCH) {
      awaitAnswer();
      open = exporter.export(gathered);
      gathered = new ArrayList<>(BATCH);
    }
  }

  @Override
  public CompletableResultCode shutdown() {
    awaitAnswer();
    return open;
  }

  private void awaitAnswer() {
    if (!open.join(30, TimeUnit.SECONDS).isSuccess()) {
      throw new IllegalStateException("a request was not acknowledged");
    }
  }
}
