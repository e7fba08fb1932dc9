package io.loadctl.coordinator.access;

import io.grpc.HandlerRegistry;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.runtime.wire.Wire;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a caller of another protocol version, since one of the two would ignore the other's
 * settings. gRPC's own services, health and reflection, are for any tool and need no version.
 */
final class VersionInterceptor implements ServerInterceptor {
  /** Lets a caller that asks for a method of its own version hear of the versions too. */
  static final HandlerRegistry UNKNOWN_METHODS =
      new HandlerRegistry() {
        @Override
        public ServerMethodDefinition<?, ?> lookupMethod(String name, @Nullable String authority) {
          return ServerMethodDefinition.create(
              ControlGrpc.getCheckVersionMethod().toBuilder().setFullMethodName(name).build(),
              (call, headers) -> {
                Status version = check(name, headers);
                return refuse(
                    call,
                    version.isOk()
                        ? Status.UNIMPLEMENTED.withDescription("there is no method " + name)
                        : version);
              });
        }
      };

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    Status version = check(call.getMethodDescriptor().getFullMethodName(), headers);
    return version.isOk() ? next.startCall(call, headers) : refuse(call, version);
  }

  private static Status check(String method, Metadata headers) {
    // Protocol 1 had no header.
    String version = Objects.requireNonNullElse(headers.get(Wire.PROTOCOL_VERSION), "1");
    return !method.startsWith("loadctl.") || version.equals(Integer.toString(Versions.VERSION))
        ? Status.OK
        : Wire.otherVersion(version, Versions.VERSION);
  }

  private static <Q, A> ServerCall.Listener<Q> refuse(ServerCall<Q, A> call, Status reason) {
    call.close(reason, new Metadata());
    return new ServerCall.Listener<>() {};
  }
}
