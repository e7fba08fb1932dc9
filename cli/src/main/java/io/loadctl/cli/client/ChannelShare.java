package io.loadctl.cli.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import java.util.concurrent.TimeUnit;

/**
 * One embedded agent's use of a connection that all of them share. Shutting it down ends only that
 * agent's calls. A thousand connections of their own would take seconds to open.
 */
final class ChannelShare extends ManagedChannel {
  private final Channel shared;
  private final Context.CancellableContext calls = Context.ROOT.withCancellation();
  private volatile boolean shutDown;

  ChannelShare(Channel shared) {
    this.shared = shared;
  }

  @Override
  public <Q, A> ClientCall<Q, A> newCall(MethodDescriptor<Q, A> method, CallOptions options) {
    Context outer = calls.attach();
    try {
      return shared.newCall(method, options);
    } finally {
      calls.detach(outer);
    }
  }

  @Override
  public String authority() {
    return shared.authority();
  }

  @Override
  public ManagedChannel shutdown() {
    shutDown = true;
    return this;
  }

  @Override
  public ManagedChannel shutdownNow() {
    calls.cancel(null);
    return shutdown();
  }

  @Override
  public boolean isShutdown() {
    return shutDown;
  }

  @Override
  public boolean isTerminated() {
    return calls.isCancelled();
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) {
    return isTerminated();
  }
}
