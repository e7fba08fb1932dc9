package io.loadctl.protocols.tls;

import io.loadctl.traffic.input.BadInputException;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.nio.file.Path;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The listening side of TLS 1.2 and 1.3. Any thread may call it. */
public final class ServerTls {
  private final SslContext context;

  private ServerTls(SslContext context) {
    this.context = context;
  }

  /**
   * Reads the files, or throws a {@link BadInputException} that names the one at fault.
   *
   * @param key null where the certificate's file holds it too
   * @param clientCa if given, clients must show a certificate that it signed
   */
  public static ServerTls of(Path cert, @Nullable Path key, @Nullable Path clientCa) {
    return create(cert, key, clientCa, null);
  }

  /** As {@link #of}, and it agrees to HTTP/2 in the handshake, as gRPC clients demand. */
  public static ServerTls forHttp2(Path cert, @Nullable Path key, @Nullable Path clientCa) {
    return create(cert, key, clientCa, http2());
  }

  static ApplicationProtocolConfig http2() {
    return new ApplicationProtocolConfig(
        ApplicationProtocolConfig.Protocol.ALPN,
        ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
        ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
        "h2");
  }

  private static ServerTls create(
      Path cert,
      @Nullable Path key,
      @Nullable Path clientCa,
      @Nullable ApplicationProtocolConfig alpn) {
    CertificateAndKey identity =
        CertificateAndKey.read(new PemFile(cert.toString(), cert), PemFile.of(key));
    SslContextBuilder builder =
        SslContextBuilder.forServer(identity.key(), identity.chain())
            .sslProvider(TlsProviders.forCertificates(identity.chain()))
            .applicationProtocolConfig(alpn)
            .protocols("TLSv1.3", "TLSv1.2");
    PemFile cas = PemFile.of(clientCa);
    if (cas != null) {
      builder.trustManager(cas.certificates()).clientAuth(ClientAuth.REQUIRE);
    }
    try {
      return new ServerTls(builder.build());
    } catch (SSLException e) {
      throw new BadInputException(cert.toString(), "cannot use it: " + e.getMessage());
    }
  }

  public SslHandler newHandler(ByteBufAllocator allocator) {
    return context.newHandler(allocator);
  }
}
