package io.loadctl.cli.verify;

import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --http} flag of the sink and the probe. */
public final class HttpOption {
  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Serve /metrics, /healthz and /readyz here.")
  private @Nullable String address;

  public boolean isSet() {
    return address != null;
  }

  /** Null without the flag. */
  public @Nullable MetricsServer serve(MetricsServer.Source metrics, BooleanSupplier ready)
      throws IOException {
    if (address == null) {
      return null;
    }
    HostPort where;
    try {
      where = HostPort.parse(address);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("--http", String.valueOf(e.getMessage()));
    }
    return MetricsServer.start(where.resolve(), metrics, ready);
  }
}
