package io.loadctl.coordinator.access;

import io.grpc.InsecureServerCredentials;
import io.grpc.ServerCredentials;
import io.grpc.TlsServerCredentials;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** A coordinator's tokens and TLS, and the rules that follow from them. Immutable. */
public final class Access {
  private final @Nullable SecretToken operator;
  private final @Nullable SecretToken agent;
  private final @Nullable Tls tls;
  private final boolean insecure;

  /** With {@code callers}, every gRPC caller needs a certificate that it trusts. */
  public record Tls(
      KeyManager identity, X509Certificate certificate, @Nullable TrustManager callers) {}

  /**
   * A role without a token is open to all; {@code insecure} allows that, and clear text, beyond
   * loopback.
   */
  public Access(
      @Nullable String operatorToken,
      @Nullable String agentToken,
      @Nullable Tls tls,
      boolean insecure) {
    if (agentToken != null && operatorToken == null) {
      throw new BadInputException(
          "with only the agents' token set, any agent could start runs; set LOADCTL_TOKEN too");
    }
    if (agentToken != null && agentToken.equals(operatorToken)) {
      throw new BadInputException(
          "the operators' and the agents' tokens are the same, so any agent could start runs; make them differ");
    }
    this.operator = operatorToken == null ? null : new SecretToken(operatorToken);
    this.agent = agentToken == null ? null : new SecretToken(agentToken);
    this.tls = tls;
    this.insecure = insecure;
  }

  /** No tokens and no TLS, so loopback only. */
  public static Access local() {
    return new Access(null, null, null, false);
  }

  /**
   * Refuses an address beyond loopback without both tokens and TLS, unless the owner said
   * --insecure.
   */
  public void checkListen(String flag, InetSocketAddress address) {
    if (address.isUnresolved()) {
      throw new BadInputException(flag, "unknown host \"" + address.getHostString() + "\"");
    }
    if (!address.getAddress().isLoopbackAddress() && (agent == null || tls == null) && !insecure) {
      String risk =
          agent == null
              ? "whoever reaches " + HostPort.of(address) + " could use this fleet"
              : "tokens and files would reach " + HostPort.of(address) + " in clear text";
      throw new BadInputException(
          flag,
          risk
              + "; run `loadctl credentials DIR --host NAME` and give --credentials DIR, listen on 127.0.0.1, or accept that with --insecure");
    }
  }

  /** What the owner should be told when the coordinator starts on this address. */
  public List<String> warnings(InetSocketAddress address) {
    List<String> warnings = new ArrayList<>();
    boolean exposed = address.isUnresolved() || !address.getAddress().isLoopbackAddress();
    if (operator == null) {
      warnings.add(
          "no tokens are set: whoever reaches " + HostPort.of(address) + " can start runs");
    }
    if (operator != null && agent == null) {
      warnings.add("LOADCTL_AGENT_TOKEN is not set: agents join without a token");
    }
    if (exposed && operator != null && tls == null) {
      warnings.add("tokens cross the network in clear text; give --tls-cert and --tls-key");
    }
    return warnings;
  }

  public Optional<Tls> tls() {
    return Optional.ofNullable(tls);
  }

  /**
   * Whether a caller at this address must use TLS on the HTTP port, which also speaks plain HTTP.
   */
  public boolean needsTlsFrom(InetAddress caller) {
    return tls != null && !insecure && !caller.isLoopbackAddress();
  }

  /**
   * The access to the relay port: the same certificate, and a token that only coordinators have.
   */
  public Access forRelay() {
    return new Access(
        relayToken(),
        null,
        tls == null ? null : new Tls(tls.identity(), tls.certificate(), null),
        true);
  }

  public String relayToken() {
    return sharedSecret("relay");
  }

  public boolean needsToken(Role role) {
    return token(role) != null;
  }

  /** Whether gRPC needs mutual TLS, so that a token alone must not open another door. */
  public boolean needsClientCertificate() {
    return tls != null && tls.callers() != null;
  }

  /** Whether a caller with this Authorization header ({@code Bearer TOKEN}) may act in the role. */
  public boolean admits(Role role, @Nullable String authorization) {
    SecretToken token = token(role);
    return token == null || token.isIn(authorization);
  }

  /**
   * A secret for this purpose that coordinators with the same tokens share. It gives away neither a
   * token nor another purpose's secret, and the holder of only one token cannot work it out.
   */
  public String sharedSecret(String purpose) {
    String secret = purpose;
    for (Role role : Role.values()) {
      SecretToken token = token(role);
      secret = token == null ? secret : token.sign(secret);
    }
    return secret;
  }

  /** Begins a gRPC server on which every service is guarded. */
  public GuardedServer server(InetSocketAddress address) {
    checkListen("--listen", address);
    return new GuardedServer(this, address);
  }

  /**
   * Who is making the current gRPC call, for {@code started_by}: the name that it claims, with its
   * certificate's subject and its address, which it cannot choose.
   */
  public static String caller(String claimed) {
    return RoleInterceptor.caller(claimed);
  }

  boolean holds(Role role, @Nullable String authorization) {
    return needsToken(role) && admits(role, authorization);
  }

  ServerCredentials credentials() {
    if (tls == null) {
      return InsecureServerCredentials.create();
    }
    TlsServerCredentials.Builder builder =
        TlsServerCredentials.newBuilder().keyManager(tls.identity());
    if (tls.callers() != null) {
      builder.trustManager(tls.callers()).clientAuth(TlsServerCredentials.ClientAuth.REQUIRE);
    }
    return builder.build();
  }

  private @Nullable SecretToken token(Role role) {
    return role == Role.OPERATOR ? operator : agent;
  }
}
