package io.loadctl.cli.serve;

import io.loadctl.cli.client.TokenFiles;
import io.loadctl.cli.credentials.CredentialsFolder;
import io.loadctl.cli.exit.Failure;
import io.loadctl.coordinator.access.Access;
import io.loadctl.protocols.tls.Managers;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The flags that say who may call a coordinator. */
public final class AccessOptions {
  @Option(
      names = "--credentials",
      paramLabel = "DIR",
      description =
          "Take the tokens and the certificate from this folder of `loadctl credentials`. Default: LOADCTL_CREDENTIALS.")
  private @Nullable Path credentials;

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

  @Option(
      names = "--insecure",
      description = "Allow clear text beyond loopback, and need no tokens unless they are given.")
  private boolean insecure;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Serve gRPC, --http and the relay over TLS with this PEM certificate chain.")
  private @Nullable Path cert;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "Read the private key of --tls-cert from this file.")
  private @Nullable Path key;

  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description = "Accept only gRPC callers that show a certificate from this CA.")
  private @Nullable Path clientCa;

  /**
   * A coordinator on loopback that is given no token takes its user's own, and makes them if need
   * be.
   */
  Access access(InetSocketAddress listen) {
    Optional<CredentialsFolder> folder = CredentialsFolder.named(credentials);
    boolean local = !insecure && !listen.isUnresolved() && listen.getAddress().isLoopbackAddress();
    Function<String, @Nullable String> fallback =
        name ->
            folder
                .or(() -> local ? Optional.of(own(name)) : Optional.empty())
                .map(found -> TokenFiles.token("--credentials", found.require(name)))
                .orElse(null);
    String operator = TokenFiles.token("--token-file", tokenFile, "LOADCTL_TOKEN");
    String agent = TokenFiles.token("--agent-token-file", agentTokenFile, "LOADCTL_AGENT_TOKEN");
    return new Access(
        operator != null ? operator : fallback.apply(CredentialsFolder.OPERATOR_TOKEN),
        agent != null ? agent : fallback.apply(CredentialsFolder.AGENT_TOKEN),
        tls(folder),
        insecure);
  }

  private static CredentialsFolder own(String token) {
    try {
      CredentialsFolder folder = CredentialsFolder.local();
      LoggerFactory.getLogger(AccessOptions.class)
          .info(
              "a token is in {}, where this user's commands and agents find it",
              folder.require(token));
      return folder;
    } catch (IOException e) {
      throw new Failure(
          "cannot make this user's tokens: "
              + TextFiles.reason(e)
              + "; give --credentials DIR, or set XDG_CONFIG_HOME to a writable folder",
          e);
    }
  }

  private Access.@Nullable Tls tls(Optional<CredentialsFolder> folder) {
    Path chain =
        cert != null
            ? cert
            : folder.flatMap(found -> found.find(CredentialsFolder.CERTIFICATE)).orElse(null);
    Path secret =
        key != null ? key : folder.flatMap(found -> found.find(CredentialsFolder.KEY)).orElse(null);
    if (chain == null && secret == null && clientCa == null) {
      return null;
    }
    if (chain == null || secret == null) {
      throw new BadInputException("TLS needs both --tls-cert and --tls-key");
    }
    KeyManager identity = TokenFiles.identity("--tls-cert", chain, secret);
    return new Access.Tls(
        identity, Managers.certificate(identity), TokenFiles.trust("--tls-client-ca", clientCa));
  }
}
