package io.loadctl.coordinator.access;

import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.loadctl.runtime.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Lets a call through to one service only with the token of one of that service's roles. */
record RoleInterceptor(Access access, Set<Role> roles) implements ServerInterceptor {
  private static final Context.Key<Attributes> PEER = Context.key("loadctl-peer");
  private static final int LONGEST_NAME = 100;

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    String authorization = headers.get(Wire.AUTHORIZATION);
    if (roles.stream().anyMatch(role -> access.admits(role, authorization))) {
      return Contexts.interceptCall(
          Context.current().withValue(PEER, call.getAttributes()), call, headers, next);
    }
    call.close(refusal(authorization), new Metadata());
    return new ServerCall.Listener<>() {};
  }

  private Status refusal(@Nullable String authorization) {
    String remedy =
        roles.contains(Role.AGENT)
            ? "it needs the agents' token: give --credentials DIR, or set LOADCTL_AGENT_TOKEN"
            : "it needs the operators' token: give --credentials DIR, or set LOADCTL_TOKEN";
    if (authorization == null) {
      return Status.UNAUTHENTICATED.withDescription(
          "the coordinator was given no token; " + remedy);
    }
    if (access.holds(Role.AGENT, authorization)) {
      return Status.PERMISSION_DENIED.withDescription(
          "that is the agents' token, and this needs the operators' token");
    }
    if (access.holds(Role.OPERATOR, authorization)) {
      return Status.PERMISSION_DENIED.withDescription(
          "that is the operators' token, and joining the fleet needs the agents' token");
    }
    return Status.UNAUTHENTICATED.withDescription(
        "the coordinator does not accept this token; " + remedy);
  }

  static String caller(String claimed) {
    String name = claimed.replaceAll("[\\p{Cc}\\p{Cf}]", "").strip();
    name = name.isEmpty() ? "operator" : name.substring(0, Math.min(name.length(), LONGEST_NAME));
    // Brackets hold only what was proven, so a claimed name may have none.
    name = name.replace('[', '(').replace(']', ')');
    Attributes peer = PEER.get();
    if (peer == null) {
      return name;
    }
    List<String> proven = new ArrayList<>();
    subject(peer.get(Grpc.TRANSPORT_ATTR_SSL_SESSION)).ifPresent(proven::add);
    if (peer.get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR) instanceof InetSocketAddress from
        && !from.getAddress().isLoopbackAddress()) {
      proven.add("from " + from.getAddress().getHostAddress());
    }
    return proven.isEmpty() ? name : name + " [" + String.join(", ", proven) + "]";
  }

  private static Optional<String> subject(@Nullable SSLSession session) {
    try {
      return session == null ? Optional.empty() : Optional.of(session.getPeerPrincipal().getName());
    } catch (SSLPeerUnverifiedException noCertificate) {
      return Optional.empty();
    }
  }
}
