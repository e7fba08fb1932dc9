package io.loadctl.runtime.wire;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Sends calls to one coordinator until a call finds it unavailable or silent; later calls then go
 * to the next, over a fresh connection. It repeats nothing by itself: {@link #call} does.
 * Thread-safe.
 */
public final class FailoverChannel extends Channel implements AutoCloseable {
  private final Dialer dialer;
  private final List<ManagedChannel> retired = new ArrayList<>();
  private int index;
  private ManagedChannel current;

  FailoverChannel(Dialer dialer) {
    this.dialer = dialer;
    this.current = dialer.open(dialer.addresses().get(0));
  }

  /**
   * Makes a call that is safe to repeat, trying each coordinator once. If none answers, the status
   * is UNAVAILABLE and says why for each.
   */
  public <T> T call(Function<Channel, T> call) {
    List<String> reasons = new ArrayList<>();
    while (reasons.size() < dialer.addresses().size()) {
      HostPort tried = address();
      try {
        return call.apply(this);
      } catch (StatusRuntimeException e) {
        if (!anotherMayAnswer(e.getStatus())) {
          throw e;
        }
        reasons.add(tried + ": " + Dialer.reason(e));
      }
    }
    throw Status.UNAVAILABLE
        .withDescription("cannot use the coordinator at " + String.join("; nor at ", reasons))
        .asRuntimeException();
  }

  /** Where the next call goes. */
  public synchronized HostPort address() {
    return dialer.addresses().get(index);
  }

  @Override
  public synchronized <Q, A> ClientCall<Q, A> newCall(
      MethodDescriptor<Q, A> method, CallOptions options) {
    ManagedChannel used = current;
    return new SimpleForwardingClientCall<>(used.newCall(method, options)) {
      @Override
      public void start(Listener<A> listener, Metadata headers) {
        super.start(
            new SimpleForwardingClientCallListener<>(listener) {
              @Override
              public void onClose(Status status, Metadata trailers) {
                if (anotherMayAnswer(status)) {
                  leave(used);
                }
                super.onClose(status, trailers);
              }
            },
            headers);
      }
    };
  }

  @Override
  public synchronized String authority() {
    return current.authority();
  }

  @Override
  public synchronized void close() {
    current.shutdownNow();
    retired.forEach(ManagedChannel::shutdownNow);
  }

  private synchronized void leave(ManagedChannel failed) {
    if (failed.isShutdown()) {
      return;
    }
    // Its other calls may still end well.
    retired.removeIf(ManagedChannel::isTerminated);
    retired.add(failed.shutdown());
    index = (index + 1) % dialer.addresses().size();
    current = dialer.open(address());
  }

  /** Whether a call that ended so is worth repeating; the channel has moved on by then. */
  public static boolean anotherMayAnswer(Status status) {
    return status.getCode() == Status.Code.UNAVAILABLE
        || status.getCode() == Status.Code.DEADLINE_EXCEEDED
        || status.getCause() instanceof IOException;
  }
}
