package io.loadctl.protocols.tls;

import io.loadctl.proto.v1.TlsSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * The dialling side of TLS 1.2 and 1.3, which always checks the server's chain and name. Any thread
 * may call it. Its factories throw a {@link BadInputException} that names the file at fault.
 */
public final class ClientTls {
  private final SslContextBuilder builder;
  private final SslContext context;
  private final String serverName;
  private final ClientCertificate clientCertificate;

  private ClientTls(
      SslContextBuilder builder, String serverName, ClientCertificate clientCertificate) {
    this.builder = builder;
    context = build(builder);
    this.serverName = serverName;
    this.clientCertificate = clientCertificate;
  }

  public static ClientTls of(TlsSpec spec, FileSource files) throws IOException {
    return of(
        PemFile.of(spec.getCa(), files),
        PemFile.of(spec.getCert(), files),
        PemFile.of(spec.getKey(), files),
        spec.getServerName(),
        spec.getVersion());
  }

  /**
   * As the fields of a {@link TlsSpec}.
   *
   * @param ca null for the system's trust
   * @param key null where the certificate's file holds it too
   */
  public static ClientTls of(
      @Nullable PemFile ca,
      @Nullable PemFile cert,
      @Nullable PemFile key,
      String serverName,
      String version) {
    if (cert == null && key != null) {
      throw new BadInputException("--tls-key", "it needs --tls-cert too");
    }
    List<X509Certificate> cas = ca == null ? List.of() : ca.certificates();
    CertificateAndKey identity = cert == null ? null : CertificateAndKey.read(cert, key);
    List<X509Certificate> known = new ArrayList<>(cas);
    known.addAll(identity == null ? List.of() : identity.chain());
    ClientCertificate clientCertificate = new ClientCertificate(identity);
    SslContextBuilder builder =
        builder(cas, TlsProviders.forCertificates(known))
            .keyManager(clientCertificate)
            .protocols(protocols(version));
    return new ClientTls(builder, serverName, clientCertificate);
  }

  /** For the JDK's HTTP client, which checks names itself. Null is the system's trust. */
  public static SSLContext jdkContext(@Nullable PemFile ca) {
    SslContext built = build(builder(ca == null ? List.of() : ca.certificates(), SslProvider.JDK));
    return ((JdkSslContext) built).context();
  }

  /** The same, with the JDK's engines, for a library that drives them itself. */
  public synchronized ClientTls withJdk() {
    return new ClientTls(builder.sslProvider(SslProvider.JDK), serverName, clientCertificate);
  }

  /** The same, offering HTTP/2 in the handshake, without which gRPC servers refuse it. */
  public synchronized ClientTls withHttp2() {
    builder.applicationProtocolConfig(ServerTls.http2());
    return new ClientTls(builder, serverName, clientCertificate);
  }

  /** A handler for one connection to the host as the user named it. */
  public SslHandler newHandler(ByteBufAllocator allocator, String host, int port) {
    String name = (serverName.isEmpty() ? host : serverName).replaceFirst("\\.$", "");
    SslHandler handler = context.newHandler(allocator, name, port);
    if (NetUtil.createByteArrayFromIpAddressString(name) == null
        && name.matches("[\\p{Alnum}.-]+")) {
      // Left alone, a name without a dot is not sent as SNI.
      SSLParameters parameters = handler.engine().getSSLParameters();
      parameters.setServerNames(List.of(new SNIHostName(name)));
      handler.engine().setSSLParameters(parameters);
    }
    return handler;
  }

  /** Whether the server asked this connection for a certificate. */
  public boolean wasAskedForCertificate(SSLEngine engine) {
    return clientCertificate.wasAskedOf(engine);
  }

  public boolean hasCertificate() {
    return clientCertificate.exists();
  }

  private static SslContextBuilder builder(List<X509Certificate> cas, SslProvider provider) {
    return SslContextBuilder.forClient()
        .sslProvider(provider)
        .endpointIdentificationAlgorithm("HTTPS")
        .trustManager(ServerCheck.trusting(cas));
  }

  private static SslContext build(SslContextBuilder builder) {
    try {
      return builder.build();
    } catch (SSLException e) {
      throw new BadInputException("cannot set up TLS: " + e.getMessage());
    }
  }

  private static List<String> protocols(String version) {
    return switch (version) {
      case "" -> List.of("TLSv1.3", "TLSv1.2");
      case "1.2", "1.3" -> List.of("TLSv" + version);
      default -> throw new BadInputException("--tls-version", "expected 1.2 or 1.3");
    };
  }
}
