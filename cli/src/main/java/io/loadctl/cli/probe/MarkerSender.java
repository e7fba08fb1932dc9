package io.loadctl.cli.probe;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Sockets;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.Transports;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Target;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Sends single markers, each on a connection of its own, so that none goes down a dead one. */
public final class MarkerSender implements AutoCloseable {
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

  private final RunSpec spec;
  private final FileSource files;
  private final Target target;
  private final EventLoop loop = Sockets.newLoop("probe");

  public MarkerSender(RunSpec spec, FileSource files) {
    this.spec = spec;
    this.files = files;
    this.target = Target.parse(spec.getStreams(0).getWire().getTargets(0));
  }

  /** Returns the {@link System#nanoTime} at which the marker was handed to an open connection. */
  long send(String id, Duration patience) throws IOException, InterruptedException {
    Origin origin =
        new Origin(
            id,
            0,
            "probe",
            Origin.localHostName(),
            ProcessHandle.current().pid(),
            ZoneId.systemDefault());
    MessageSource source = MessageSource.compile(spec, 0, origin, files);
    MarkerSend send;
    try {
      TransportContext context =
          new TransportContext(
              target,
              spec.getStreams(0),
              0,
              files,
              AllowList.EVERYTHING,
              ForkJoinPool.commonPool());
      Transport transport = Transports.open(context);
      send = new MarkerSend(transport, source.writer(target, transport.envelope()));
    } catch (IOException e) {
      throw cannotSend(String.valueOf(e.getMessage()));
    }
    send.execute(send::connect);
    try {
      return send.sentNanos.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw cannotSend(String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    } catch (TimeoutException e) {
      throw cannotSend("it did not take the message in time");
    } finally {
      Duration grace = send.sentNanos.isDone() ? CLOSE_PATIENCE : Duration.ZERO;
      CompletableFuture.delayedExecutor(grace.toNanos(), TimeUnit.NANOSECONDS, loop)
          .execute(DaemonThreads.guarded(send::abort));
    }
  }

  private IOException cannotSend(String problem) {
    return new IOException("cannot send to " + target + ": " + problem);
  }

  @Override
  public void close() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  /**
   * One message's way out. It lives on the loop, and never acts within a call from the connection.
   */
  private final class MarkerSend implements Connection.Listener, Batch.Outcomes {
    final CompletableFuture<Long> sentNanos = new CompletableFuture<>();
    private final Transport transport;
    private final MessageWriter writer;
    private final Batch batch;
    private @Nullable Connection connection;
    private long handedNanos;
    private boolean ended;

    MarkerSend(Transport transport, MessageWriter writer) {
      this.transport = transport;
      this.writer = writer;
      this.batch = new Batch(writer.maxBytes(), 1);
    }

    void execute(Runnable task) {
      loop.execute(DaemonThreads.guarded(task, sentNanos::completeExceptionally));
    }

    void connect() {
      connection = transport.connect(loop, 0, this);
    }

    @Override
    public void opened() {
      writable();
    }

    @Override
    public void writable() {
      execute(this::hand);
    }

    private void hand() {
      if (connection != null && !ended && batch.count() == 0 && connection.room() > 0) {
        long now = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
        batch.begin(this, 0);
        writer.writeMarker(0, now, 0, 0, batch.bytes());
        batch.add(now, MessageWriter.NO_PRIORITY);
        handedNanos = System.nanoTime();
        connection.send(batch);
        connection.flush();
      }
    }

    @Override
    public void sent(Batch settled, int from, int until) {
      sentNanos.complete(handedNanos);
      execute(
          () -> {
            if (connection != null && !ended) {
              connection.close();
            }
          });
    }

    @Override
    public void failed(Batch settled, int from, int until, String problem) {
      sentNanos.completeExceptionally(new IOException(problem));
    }

    void abort() {
      if (connection != null && !ended) {
        connection.abort();
      }
    }

    @Override
    public void closed(@Nullable String problem) {
      ended = true;
      sentNanos.completeExceptionally(
          new IOException(Objects.requireNonNullElse(problem, "the connection ended")));
      batch.release();
      ForkJoinPool.commonPool().execute(transport::close);
    }
  }
}
