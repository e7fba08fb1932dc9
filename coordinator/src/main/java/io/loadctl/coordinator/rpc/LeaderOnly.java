package io.loadctl.coordinator.rpc;

import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.loadctl.coordinator.leader.Leadership;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Makes services run only on the leader: other members relay, and a term's calls end with it. */
public final class LeaderOnly {
  private final Set<ClosableCall<?, ?>> calls = ConcurrentHashMap.newKeySet();

  /** The service, served here while this member leads and else by {@code otherLeader}. */
  public ServerServiceDefinition wrap(
      BindableService service, BooleanSupplier leads, Supplier<Optional<Channel>> otherLeader) {
    return ServerInterceptors.intercept(
        service,
        new ServerInterceptor() {
          @Override
          public <Q, A> ServerCall.Listener<Q> interceptCall(
              ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
            ClosableCall<Q, A> own = new ClosableCall<>(call);
            // Listed first, so that a term which ends just now cannot miss it.
            calls.add(own);
            if (leads.getAsBoolean()) {
              return own.listen(next.startCall(own, headers));
            }
            calls.remove(own);
            Optional<Channel> leader = otherLeader.get();
            if (leader.isPresent()) {
              return new RelayedCall<>(call, leader.get()).start();
            }
            own.close(Leadership.NO_LEADER, new Metadata());
            return new ServerCall.Listener<>() {};
          }
        });
  }

  /** Ends every call that is served here, so that its caller finds the next leader. */
  public void cutAll() {
    calls.forEach(call -> call.close(Leadership.NO_LEADER, new Metadata()));
  }

  /** A call that another thread may close. To its service it then looks cancelled. */
  private final class ClosableCall<Q, A> extends SimpleForwardingServerCall<Q, A> {
    private boolean closed;

    ClosableCall(ServerCall<Q, A> call) {
      super(call);
    }

    @Override
    public synchronized void sendHeaders(Metadata headers) {
      if (!closed) {
        super.sendHeaders(headers);
      }
    }

    @Override
    public synchronized void sendMessage(A message) {
      if (!closed) {
        super.sendMessage(message);
      }
    }

    @Override
    public synchronized void close(Status status, Metadata trailers) {
      if (!closed) {
        closed = true;
        super.close(status, trailers);
      }
    }

    ServerCall.Listener<Q> listen(ServerCall.Listener<Q> service) {
      return new SimpleForwardingServerCallListener<>(service) {
        @Override
        public void onComplete() {
          onCancel();
        }

        @Override
        public void onCancel() {
          calls.remove(ClosableCall.this);
          service.onCancel();
        }
      };
    }
  }
}
