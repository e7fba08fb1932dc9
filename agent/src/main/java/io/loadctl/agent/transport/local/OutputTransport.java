package io.loadctl.agent.transport.local;

import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.traffic.input.TextFiles;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** A file, or the agent's standard output. */
public final class OutputTransport implements Transport {
  private final OutputWriter output;
  private final FileRotation rotation;
  private final Executor background;
  private final AtomicBoolean closed = new AtomicBoolean();

  private OutputTransport(OutputWriter output, FileRotation rotation, Executor background) {
    this.background = background;
    this.output = output;
    this.rotation = rotation;
  }

  public static Transport stdout(Route route) throws IOException {
    route.allowed().checkOutput();
    return new OutputTransport(OutputWriter.STDOUT, FileRotation.NEVER, route.background());
  }

  public static Transport file(Route route) throws IOException {
    Path path = route.allowed().check(Path.of(route.target().path()));
    FileRotation rotation = FileRotation.of(route.stream().getWire(), path, route.allowed());
    try {
      return new OutputTransport(OutputWriter.of(path), rotation, route.background());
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
