package io.loadctl.bench.render;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageList;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time to write one fresh message into a direct buffer, as a sender does. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class RenderBenchmark {
  private static final int MESSAGES = 128;

  /** A sender at five million messages a second, so that the timestamp changes as often. */
  private static final long NANOS_APART = 200;

  /** A format with 256 bytes of sequence number and words, that with stamps, or a preset. */
  @Param({
    "rfc5424",
    "stamped",
    "gelf",
    "access-log",
    "sshd",
    "firewall",
    "cef",
    "json-app",
    "java-stacktrace"
  })
  public String content = "rfc5424";

  private final ByteBuffer batch = ByteBuffer.allocateDirect(1 << 20);
  private final long startNanos = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
  private MessageWriter writer = compile(content);
  private final MessageList messages = new MessageList(MESSAGES);
  private long index;

  @Setup
  public void compile() {
    writer = compile(content);
  }

  @Benchmark
  @OperationsPerInvocation(MESSAGES)
  public int write() {
    batch.clear();
    messages.startNanos = startNanos;
    for (long end = index + MESSAGES; index < end; ) {
      int count = (int) Math.min(end - index, writer.mostAtOnce());
      for (int i = 0; i < count; i++) {
        messages.indexes[i] = index + i;
        messages.dueNanos[i] = (index + i) * NANOS_APART;
      }
      messages.firstSequence = index;
      index += writer.writeAll(messages, count, batch);
    }
    return batch.position();
  }

  private static MessageWriter compile(String content) {
    ContentSpec.Builder sized = ContentSpec.newBuilder().setPattern("seq").setSize("256");
    ContentSpec.Builder spec =
        switch (content) {
          case "rfc5424", "gelf" -> sized.setFormat(content);
          case "stamped" -> sized.setFormat("rfc5424");
          default -> ContentSpec.newBuilder().setPreset(content);
        };
    RunSpec.Builder run = RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setContent(spec));
    if (content.equals("stamped")) {
      run.addVerify("fleet");
    }
    return MessageSource.compile(run.build(), 0, Origin.example(), FileSource.NONE)
        .writer(Target.parse("tcp://localhost"));
  }
}
