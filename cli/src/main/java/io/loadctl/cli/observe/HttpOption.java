package io.loadctl.cli.observe;

import io.loadctl.cli.client.AddressFlags;
import io.loadctl.runtime.metrics.MetricsServer;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --http} flag of the agent, the sink and the probe. */
public final class HttpOption {
  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Serve /metrics, /healthz and /readyz here.")
  private @Nullable String address;

  public boolean isSet() {
    return address != null;
  }

  /** Refuses a wrong address early, for a command that joins a fleet before it serves. */
  public void check() {
    if (address != null) {
      AddressFlags.resolve("--http", address);
    }
  }

  /** Null without the flag. */
  public @Nullable MetricsServer serve(MetricsServer.Source metrics, BooleanSupplier ready)
      throws IOException {
    return address == null
        ? null
        : MetricsServer.start(AddressFlags.resolve("--http", address), metrics, ready);
  }
}
