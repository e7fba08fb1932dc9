package io.loadctl.coordinator.http;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.metrics.FleetMetrics;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.coordinator.schedule.ScheduleCatalog;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.SinkInfo;
import io.loadctl.runtime.http.HttpAnswer;
import io.loadctl.runtime.http.HttpCall;
import io.loadctl.runtime.http.SmallHttpServer;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server on the {@code --http} port. */
public final class HttpApi implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
              + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
          "X-Content-Type-Options",
          "nosniff",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Referrer-Policy",
          "same-origin",
          "Cache-Control",
          "no-store");

  private final SmallHttpServer server;
  private final HttpAccessCheck accessCheck;
  private final Router router;

  private String fragment = "";

  private HttpApi(
      InetSocketAddress address, Access access, HttpAccessCheck accessCheck, Router router)
      throws IOException {
    this.accessCheck = accessCheck;
    this.router = router;
    server =
        new SmallHttpServer(
            address, access.tls().map(Access.Tls::identity).orElse(null), this::serve);
  }

  /**
   * Starts to serve.
   *
   * @param hostNames the names, besides addresses and localhost, under which browsers may come
   * @param schedules null in the embedded cluster, which has none
   * @param ready whether this coordinator can start runs now
   * @param grpc where a fleet's coordinator serves gRPC, for the commands that its pages show
   */
  public static HttpApi start(
      InetSocketAddress address,
      Access access,
      List<String> hostNames,
      Runs runs,
      @Nullable ScheduleCatalog schedules,
      BooleanSupplier ready,
      @Nullable InetSocketAddress grpc,
      Supplier<List<SinkInfo>> sinks)
      throws IOException {
    access.checkListen("--http", address);
    Router router = new Router(grpc);
    Supplier<List<ScheduleInfo>> listed = schedules == null ? List::of : schedules::list;
    FleetMetrics metrics = new FleetMetrics(runs, listed, ready, Instant.now());
    router
        .on("GET", "/api/v1/sinks", request -> ApiResponse.messages(sinks.get()))
        .on("GET", "/readyz", request -> readiness(ready.getAsBoolean()))
        .on(
            "GET",
            "/metrics",
            request -> ApiResponse.of(FleetMetrics.MEDIA_TYPE, metrics.scrape()));
    new RunRoutes(runs).addTo(router);
    FormFields form = new FormFields(schedules == null);
    new DashboardRoutes(runs, form).addTo(router);
    if (schedules != null) {
      new ScheduleRoutes(schedules).addTo(router);
      new SchedulePageRoutes(schedules, form).addTo(router);
    }
    return new HttpApi(address, access, new HttpAccessCheck(address, access, hostNames), router);
  }

  /** For {@code start --ui}: its token is made up here, and only {@link #url} tells it. */
  public static HttpApi startPrivate(InetSocketAddress address, Runs runs) throws IOException {
    byte[] random = new byte[16];
    new SecureRandom().nextBytes(random);
    String token = HexFormat.of().formatHex(random);
    HttpApi api =
        start(
            address,
            new Access(token, null, null, true),
            List.of(),
            runs,
            null,
            () -> true,
            null,
            List::of);
    api.fragment = "#token=" + token;
    return api;
  }

  public InetSocketAddress address() {
    return server.address();
  }

  /** The dashboard's address. A browser sends a fragment to no server and to no log. */
  public String url() {
    InetSocketAddress bound = address();
    boolean everywhere = bound.getAddress().isAnyLocalAddress();
    return "http://"
        + (everywhere ? "localhost:" + bound.getPort() : HostPort.of(bound))
        + "/"
        + fragment;
  }

  @Override
  public void close() {
    server.close();
  }

  private static ApiResponse readiness(boolean ready) {
    return ready
        ? ApiResponse.text("ready")
        : ApiResponse.text("not ready to start runs").withStatus(503);
  }

  private HttpAnswer serve(HttpCall call) {
    ApiResponse reply = answer(call);
    Map<String, String> headers = new HashMap<>(HEADERS);
    headers.put("Content-Type", reply.type());
    if (reply.status() == 401) {
      headers.put("WWW-Authenticate", "Bearer realm=\"loadctl\"");
    }
    if (reply.status() == 405) {
      headers.put("Allow", String.join(", ", router.methods(call.path())));
    }
    if (!reply.fileName().isEmpty()) {
      String name = reply.fileName().replaceAll("[^\\w.-]", "_");
      headers.put("Content-Disposition", "attachment; filename=\"" + name + "\"");
    }
    return new HttpAnswer(reply.status(), headers, reply.body());
  }

  private ApiResponse answer(HttpCall call) {
    try {
      accessCheck.checkEncryption(call);
      accessCheck.check(call.path(), call.headers());
      return router.answer(call);
    } catch (HttpStatusException e) {
      return error(e.status(), e.getMessage());
    } catch (BadInputException e) {
      return error(400, e.getMessage());
    } catch (StatusRuntimeException e) {
      return error(e.getStatus());
    } catch (IOException | RuntimeException e) {
      LOG.error("cannot answer {}", call.path(), e);
      return error(500, "an internal error; the coordinator's log has the details");
    }
  }

  private static ApiResponse error(Status refusal) {
    int status =
        switch (refusal.getCode()) {
          case INVALID_ARGUMENT -> 400;
          case NOT_FOUND -> 404;
          case FAILED_PRECONDITION, ALREADY_EXISTS, ABORTED, RESOURCE_EXHAUSTED -> 409;
          case UNAVAILABLE, DEADLINE_EXCEEDED -> 503;
          default -> 500;
        };
    String description = refusal.getDescription();
    return error(status, description == null ? refusal.getCode().name() : description);
  }

  private static ApiResponse error(int status, @Nullable String reason) {
    return ApiResponse.value(Map.of("error", String.valueOf(reason))).withStatus(status);
  }
}
