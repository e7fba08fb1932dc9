package io.loadctl.cli.client;

import io.loadctl.cli.credentials.CredentialsFolder;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to reach a coordinator, for clients, agents and sinks alike. */
public final class DialOptions {
  @Option(
      names = "--coordinator",
      paramLabel = "HOST:PORT[,...]",
      description = "Use the fleet that has these coordinators. Default: LOADCTL_COORDINATOR.")
  private @Nullable String coordinator;

  @Option(
      names = "--credentials",
      paramLabel = "DIR",
      description =
          "Take the token and the CA from this folder of `loadctl credentials`. Default: LOADCTL_CREDENTIALS.")
  private @Nullable Path credentials;

  @Option(
      names = "--insecure",
      description =
          "Reach a coordinator on another host without TLS (or set LOADCTL_INSECURE=true).")
  private boolean insecure;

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
          "Reach the coordinator over TLS, trusting this CA. Default: LOADCTL_COORDINATOR_CA.")
  private @Nullable Path ca;

  @Option(
      names = "--coordinator-cert",
      paramLabel = "FILE",
      description =
          "Show this client certificate to the coordinator. Default: LOADCTL_COORDINATOR_CERT.")
  private @Nullable Path cert;

  @Option(
      names = "--coordinator-key",
      paramLabel = "FILE",
      description =
          "Read the private key of --coordinator-cert from this file. Default: LOADCTL_COORDINATOR_KEY.")
  private @Nullable Path key;

  /** Whether a flag or the environment names a coordinator. */
  public boolean isSet() {
    return addresses() != null;
  }

  /** For a client. */
  public Dialer dialer() {
    return dialer("LOADCTL_TOKEN", CredentialsFolder.OPERATOR_TOKEN);
  }

  /** For an agent or a sink. */
  public Dialer agentDialer() {
    return dialer("LOADCTL_AGENT_TOKEN", CredentialsFolder.AGENT_TOKEN);
  }

  private Dialer dialer(String tokenVariable, String tokenName) {
    String addresses = addresses();
    if (addresses == null) {
      throw new BadInputException(
          "this needs a coordinator; give --coordinator HOST:PORT or set LOADCTL_COORDINATOR");
    }
    String source = coordinator == null ? "LOADCTL_COORDINATOR" : "--coordinator";
    Dialer dialer = Dialer.to(AddressFlags.parseAll(source, addresses));
    Optional<CredentialsFolder> folder = CredentialsFolder.named(credentials);
    Dialer secured = secured(dialer, folder);
    String token = TokenFiles.token("--token-file", tokenFile, tokenVariable);
    if (token == null) {
      token =
          folder
              .or(() -> localTokens(secured))
              .map(found -> TokenFiles.token("--credentials", found.require(tokenName)))
              .orElse(null);
    }
    return secured.withToken(token);
  }

  /** They are for this host, so no other is shown them. */
  private static Optional<CredentialsFolder> localTokens(Dialer dialer) {
    try {
      return dialer.isLoopback() ? Optional.of(CredentialsFolder.local()) : Optional.empty();
    } catch (IOException noHome) {
      // The coordinator says so if it needs a token.
      return Optional.empty();
    }
  }

  private Dialer secured(Dialer dialer, Optional<CredentialsFolder> folder) {
    Path ca = path(this.ca, "LOADCTL_COORDINATOR_CA");
    if (ca == null && !tls) {
      ca = folder.flatMap(found -> found.find(CredentialsFolder.CA)).orElse(null);
    }
    Path cert = path(this.cert, "LOADCTL_COORDINATOR_CERT");
    Path key = path(this.key, "LOADCTL_COORDINATOR_KEY");
    if ((cert == null) != (key == null)) {
      throw new BadInputException("--coordinator-cert and --coordinator-key go together");
    }
    if (!tls && ca == null && cert == null) {
      if (!insecure && !"true".equals(environment("LOADCTL_INSECURE")) && !dialer.isLoopback()) {
        throw new BadInputException(
            "the token and the files of runs would reach "
                + dialer
                + " in clear text; give --credentials DIR with the fleet's ca.crt, or accept that with --insecure");
      }
      return dialer;
    }
    KeyManager identity =
        cert == null || key == null ? null : TokenFiles.identity("--coordinator-cert", cert, key);
    return dialer.withTls(new Dialer.Tls(TokenFiles.trust("--coordinator-ca", ca), identity));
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
