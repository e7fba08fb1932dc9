package io.loadctl.cli.serve;

import io.loadctl.cli.client.Secrets;
import io.loadctl.coordinator.access.Access;
import io.loadctl.traffic.input.BadInputException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say who may call a coordinator. */
public final class AccessOptions {
  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Read the operators' token from this file instead of LOADCTL_TOKEN.")
  private @Nullable Path tokenFile;

  @Option(
      names = "--agent-token-file",
      paramLabel = "FILE",
      description = "Read the agents' token from this file instead of LOADCTL_AGENT_TOKEN.")
  private @Nullable Path agentTokenFile;

  @Option(names = "--insecure", description = "Listen beyond loopback without tokens.")
  private boolean insecure;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Serve gRPC over TLS with this PEM certificate chain.")
  private @Nullable Path cert;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "That certificate's private key.")
  private @Nullable Path key;

  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description = "Require of every gRPC caller a certificate from this CA.")
  private @Nullable Path clientCa;

  public Access access() {
    return new Access(
        Secrets.token("--token-file", tokenFile, "LOADCTL_TOKEN"),
        Secrets.token("--agent-token-file", agentTokenFile, "LOADCTL_AGENT_TOKEN"),
        tls(),
        insecure);
  }

  private Access.@Nullable Tls tls() {
    if (cert == null && key == null && clientCa == null) {
      return null;
    }
    if (cert == null || key == null) {
      throw new BadInputException("TLS needs both --tls-cert and --tls-key");
    }
    return new Access.Tls(
        Secrets.identity("--tls-cert", cert, key), Secrets.trust("--tls-client-ca", clientCa));
  }
}
