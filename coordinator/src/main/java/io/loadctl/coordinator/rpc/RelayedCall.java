package io.loadctl.coordinator.rpc;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;

/** Passes one call on to the leader, taking each message only when the other side has room. */
final class RelayedCall<Q, A> {
  private final ServerCall<Q, A> caller;
  private final ClientCall<Q, A> leader;
  private boolean callerWaits;
  private boolean leaderWaits;

  RelayedCall(ServerCall<Q, A> caller, Channel channel) {
    this.caller = caller;
    this.leader = channel.newCall(caller.getMethodDescriptor(), CallOptions.DEFAULT);
  }

  /** A broken way to the leader is, for the caller, a reason to try again. */
  static Status forCaller(Status status) {
    boolean broken =
        switch (status.getCode()) {
          case UNAVAILABLE, CANCELLED, UNKNOWN, INTERNAL -> true;
          default -> false;
        };
    return broken
        ? Status.UNAVAILABLE.withDescription("the leading coordinator cannot be reached just now")
        : status;
  }

  ServerCall.Listener<Q> start() {
    leader.start(new FromLeader(), new Metadata());
    leader.request(1);
    caller.request(1);
    return new FromCaller();
  }

  private final class FromCaller extends ServerCall.Listener<Q> {
    @Override
    public void onMessage(Q message) {
      leader.sendMessage(message);
      synchronized (RelayedCall.this) {
        // A call with one request is never ready, and needs only its half-close.
        callerWaits = !leader.isReady();
        if (!callerWaits || caller.getMethodDescriptor().getType().clientSendsOneMessage()) {
          caller.request(1);
        }
      }
    }

    @Override
    public void onHalfClose() {
      leader.halfClose();
    }

    @Override
    public void onCancel() {
      leader.cancel("the caller has gone", null);
    }

    @Override
    public void onReady() {
      synchronized (RelayedCall.this) {
        if (leaderWaits) {
          leaderWaits = false;
          leader.request(1);
        }
      }
    }
  }

  private final class FromLeader extends ClientCall.Listener<A> {
    @Override
    public void onHeaders(Metadata headers) {
      caller.sendHeaders(new Metadata());
    }

    @Override
    public void onMessage(A message) {
      caller.sendMessage(message);
      synchronized (RelayedCall.this) {
        leaderWaits = !caller.isReady();
        if (!leaderWaits) {
          leader.request(1);
        }
      }
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      caller.close(forCaller(status), new Metadata());
    }

    @Override
    public void onReady() {
      synchronized (RelayedCall.this) {
        if (callerWaits) {
          callerWaits = false;
          caller.request(1);
        }
      }
    }
  }
}
