package io.loadctl.bench.send;

import io.loadctl.agent.Agent;
import io.loadctl.coordinator.Coordinator;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.runtime.wire.Dialer;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Reads what a real agent sends at full speed. The GC profiler counts every thread, so its bytes
 * for each message cover the bucket, rendering, the socket, the counters and even the heartbeats.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
// JMH calls the setup before anything reads the fields.
@SuppressWarnings("NullAway.Init")
public class SendBenchmark {
  private static final int MESSAGES = 1024;
  private static final int MESSAGE_BYTES = 256;

  private final ByteBuffer input = ByteBuffer.allocateDirect(MESSAGES * MESSAGE_BYTES);
  private Path data;
  private Coordinator coordinator;
  private Agent agent;
  private SocketChannel connection;

  @Setup
  public void start() throws IOException {
    data = Files.createTempDirectory("loadctl-bench");
    coordinator = Coordinator.start(Coordinator.Settings.embedded(data));
    agent =
        Agent.start(
            Agent.Settings.embedded(Dialer.to("127.0.0.1:" + coordinator.port()), "bench", null));
    if (!coordinator.awaitAgents(1, Duration.ofSeconds(30))) {
      throw new IOException("the agent did not join");
    }
    try (ServerSocketChannel server = ServerSocketChannel.open()) {
      server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      RunSpec.Builder spec = RunSpec.newBuilder().setAgents(1).setThreads(1);
      StreamSpec.Builder stream = spec.addStreamsBuilder();
      stream.getLoadBuilder().setRate("max").setDurationS(600);
      stream
          .getContentBuilder()
          .setFormat("rfc5424")
          .setPattern("seq")
          .setSize(String.valueOf(MESSAGE_BYTES - 1));
      stream.getWireBuilder().addTargets("tcp://127.0.0.1:" + server.socket().getLocalPort());
      coordinator.runs().start(StartRequest.newBuilder().setSpec(spec).build());
      connection = server.accept();
    }
  }

  @Benchmark
  @OperationsPerInvocation(MESSAGES)
  public void send() throws IOException {
    for (input.clear(); input.hasRemaining(); ) {
      if (connection.read(input) < 0) {
        throw new EOFException("the agent hung up");
      }
    }
  }

  @TearDown
  public void stop() throws IOException {
    agent.close();
    connection.close();
    coordinator.close();
    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
