package io.loadctl.protocols.file;

import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.output.FileRotation;
import io.loadctl.protocols.transport.output.OutputConnection;
import io.loadctl.protocols.transport.output.OutputWriter;
import io.loadctl.traffic.input.TextFiles;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** A file, or the agent's standard output. */
final class OutputTransport implements Transport {
  private final OutputWriter output;
  private final FileRotation rotation;
  private final Executor background;
  private final AtomicBoolean closed = new AtomicBoolean();

  private OutputTransport(OutputWriter output, FileRotation rotation, Executor background) {
    this.background = background;
    this.output = output;
    this.rotation = rotation;
  }

  static Transport stdout(TransportContext context) throws IOException {
    context.allowed().checkOutput();
    return new OutputTransport(OutputWriter.STDOUT, FileRotation.NEVER, context.background());
  }

  static Transport file(TransportContext context) throws IOException {
    Path path = context.allowed().check(Path.of(context.target().path()));
    FileRotation rotation = FileRotation.of(context.stream().getWire(), path, context.allowed());
    try {
      return new OutputTransport(OutputWriter.of(path), rotation, context.background());
    } catch (IOException e) {
      throw new IOException(TextFiles.reason(e));
    }
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    return new OutputConnection(output, rotation, loop, background, listener).openSoon();
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      output.release();
    }
  }
}
