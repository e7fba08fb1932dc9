package io.loadctl.coordinator.access;

import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.runtime.wire.Wire;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Builds a gRPC server. A service can be added only together with the roles that may call it. */
public final class GuardedServer {
  private final Access access;
  private final InetSocketAddress address;
  private final List<ServerServiceDefinition> services = new ArrayList<>();

  GuardedServer(Access access, InetSocketAddress address) {
    this.access = access;
    this.address = address;
  }

  public GuardedServer serve(BindableService service, Role role, Role... others) {
    return serve(service.bindService(), role, others);
  }

  public GuardedServer serve(ServerServiceDefinition service, Role role, Role... others) {
    services.add(
        ServerInterceptors.intercept(
            service,
            new VersionInterceptor(),
            new RoleInterceptor(access, EnumSet.of(role, others))));
    return this;
  }

  /** Binds and serves; the caller shuts the server down. */
  public Server start() throws IOException {
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address, access.credentials())
            .addServices(services)
            .fallbackHandlerRegistry(VersionInterceptor.UNKNOWN_METHODS)
            .maxInboundMessageSize(Wire.MAX_MESSAGE_BYTES)
            // Half the callers' interval, so that a late ping and a prompt one are no offence.
            .permitKeepAliveTime(Wire.KEEP_ALIVE.toMillis() / 2, TimeUnit.MILLISECONDS)
            .permitKeepAliveWithoutCalls(true)
            .keepAliveTime(Wire.KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
            .keepAliveTimeout(Wire.KEEP_ALIVE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    try {
      return builder.build().start();
    } catch (IOException e) {
      String reason = String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
      throw new IOException(
          "cannot listen on "
              + HostPort.of(address)
              + ": "
              + reason.replaceFirst(".*: ", "").toLowerCase(Locale.ROOT),
          e);
    }
  }
}
