package io.loadctl.protocols.transport.output;

import io.loadctl.protocols.transport.Batch;
import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;

/** A file or a standard stream as a connection. */
public final class OutputConnection extends WriterThreadConnection {
  private final OutputWriter output;
  private final FileRotation rotation;
  private final Executor background;
  private int[] bounds = new int[0];

  public OutputConnection(
      OutputWriter output,
      FileRotation rotation,
      EventLoop loop,
      Executor background,
      Listener listener) {
    super(output, loop, listener);
    this.output = output;
    this.rotation = rotation;
    this.background = background;
  }

  @Override
  protected Write prepare(Batch next) {
    if (bounds.length <= next.unsettled()) {
      bounds = new int[2 * next.unsettled() + 1];
    }
    return new BatchWrite(output, rotation, background, next, bounds);
  }

  @Override
  protected boolean failsForGood() {
    return output.failsForGood();
  }
}
