package io.loadctl.observer.sink;

import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageList;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Sends a run's kind of messages to a sink of its own on loopback, while the run is being set up.
 * Java has then compiled the sink's code. Otherwise a new process falls a tenth of a second behind
 * in its first second, and that delay would count as the pipeline's latency.
 */
public final class SinkWarmUp implements AutoCloseable {
  private static final int WRITES = 2_000;
  private static final int MESSAGES_PER_WRITE = 64;
  private static final int SENDERS = 8;
  private static final long NANOS_APART = 5_000;

  private final Origin origin = Origin.example();
  private final LongSupplier nowNanos;
  private volatile boolean closed;

  SinkWarmUp(LongSupplier nowNanos) {
    this.nowNanos = nowNanos;
  }

  /** Returns at once. Takes a resolved spec that has stamps, and a clock that counts from 1970. */
  public static SinkWarmUp start(RunSpec spec, FileSource files, LongSupplier nowNanos) {
    SinkWarmUp warmUp = new SinkWarmUp(nowNanos);
    DaemonThreads.newThread("warm-up", () -> warmUp.run(spec, files)).start();
    return warmUp;
  }

  /** Returns what its sink has seen. */
  Tallies run(RunSpec spec, FileSource files) {
    Tallies tallies = Tallies.ofRun(origin.runId(), nowNanos);
    Place.Listener loopback = (Place.Listener) Place.parse("tcp://127.0.0.1:0");
    try (Sink sink = Sink.open(List.of(loopback), tallies, 1);
        SocketChannel socket = SocketChannel.open()) {
      Target address = sink.addresses().get(0);
      socket.connect(new InetSocketAddress(address.host(), address.port()));
      send(MessageSource.compile(spec, 0, origin, files).writer(address), socket);
    } catch (IOException | BadInputException e) {
      // The run needs none of this, and reports its own problems.
    }
    return tallies;
  }

  private void send(MessageWriter writer, SocketChannel socket) throws IOException {
    int count = Math.min(MESSAGES_PER_WRITE, writer.mostAtOnce());
    MessageList messages = new MessageList(count);
    ByteBuffer bytes = ByteBuffer.allocateDirect(count * writer.maxBytes());
    for (int write = 0; write < WRITES && !closed; write++) {
      messages.startNanos = nowNanos.getAsLong();
      messages.sender = write % SENDERS;
      messages.firstSequence = (long) (write / SENDERS) * count;
      for (int i = 0; i < count; i++) {
        messages.indexes[i] = (long) write * count + i;
        messages.dueNanos[i] = i * NANOS_APART;
      }
      writer.writeAll(messages, count, bytes.clear());
      for (bytes.flip(); bytes.hasRemaining(); ) {
        socket.write(bytes);
      }
    }
  }

  /** Ends it after the current write, and does not wait for that. */
  @Override
  public void close() {
    closed = true;
  }
}
