package io.loadctl.cli.client;

import io.loadctl.proto.wire.Dialer;
import io.loadctl.traffic.input.BadInputException;
import java.nio.file.Path;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to reach a coordinator, for clients, agents and sinks alike. */
public final class DialOptions {
  @Option(
      names = "--coordinator",
      paramLabel = "HOST:PORT[,...]",
      description = "The fleet's coordinators (default: LOADCTL_COORDINATOR).")
  private @Nullable String coordinator;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Read the token from this file instead of LOADCTL_TOKEN.")
  private @Nullable Path tokenFile;

  @Option(
      names = "--coordinator-tls",
      description = "Reach the coordinator over TLS, trusting the system's CAs.")
  private boolean tls;

  @Option(
      names = "--coordinator-ca",
      paramLabel = "FILE",
      description =
          "Reach the coordinator over TLS, trusting this CA (default: LOADCTL_COORDINATOR_CA).")
  private @Nullable Path ca;

  @Option(
      names = "--coordinator-cert",
      paramLabel = "FILE",
      description = "The certificate to show the coordinator (default: LOADCTL_COORDINATOR_CERT).")
  private @Nullable Path cert;

  @Option(
      names = "--coordinator-key",
      paramLabel = "FILE",
      description = "That certificate's private key (default: LOADCTL_COORDINATOR_KEY).")
  private @Nullable Path key;

  /** Whether a flag or the environment names a coordinator. */
  public boolean isSet() {
    return addresses() != null;
  }

  /** For a client. */
  public Dialer dialer() {
    return dialer("LOADCTL_TOKEN");
  }

  /** For an agent or a sink, which prefers LOADCTL_AGENT_TOKEN where a shell has both tokens. */
  public Dialer agentDialer() {
    return dialer("LOADCTL_AGENT_TOKEN", "LOADCTL_TOKEN");
  }

  private Dialer dialer(String... tokenVariables) {
    String addresses = addresses();
    if (addresses == null) {
      throw new BadInputException(
          "this needs a coordinator; give --coordinator HOST:PORT or set LOADCTL_COORDINATOR");
    }
    Dialer dialer;
    try {
      dialer = Dialer.to(addresses);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          coordinator == null ? "LOADCTL_COORDINATOR" : "--coordinator",
          String.valueOf(e.getMessage()));
    }
    return secured(dialer.withToken(Secrets.token("--token-file", tokenFile, tokenVariables)));
  }

  private Dialer secured(Dialer dialer) {
    Path ca = path(this.ca, "LOADCTL_COORDINATOR_CA");
    Path cert = path(this.cert, "LOADCTL_COORDINATOR_CERT");
    Path key = path(this.key, "LOADCTL_COORDINATOR_KEY");
    if ((cert == null) != (key == null)) {
      throw new BadInputException("--coordinator-cert and --coordinator-key go together");
    }
    if (!tls && ca == null && cert == null) {
      return dialer;
    }
    KeyManager identity =
        cert == null || key == null ? null : Secrets.identity("--coordinator-cert", cert, key);
    return dialer.withTls(new Dialer.Tls(Secrets.trust("--coordinator-ca", ca), identity));
  }

  private @Nullable String addresses() {
    return coordinator != null ? coordinator : environment("LOADCTL_COORDINATOR");
  }

  private static @Nullable Path path(@Nullable Path flag, String variable) {
    String value = environment(variable);
    return flag != null || value == null ? flag : Path.of(value);
  }

  private static @Nullable String environment(String variable) {
    String value = System.getenv(variable);
    return value == null || value.isBlank() ? null : value;
  }
}
