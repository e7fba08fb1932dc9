package io.loadctl.protocols.tls;

import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslProvider;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.util.List;

/** Chooses who does the cryptography. */
final class TlsProviders {
  private TlsProviders() {}

  /** BoringSSL, unless it is missing here or does not offer the signatures that these need. */
  static SslProvider forCertificates(List<X509Certificate> certificates) {
    return certificates.stream().allMatch(certificate -> isCommon(certificate.getPublicKey()))
            && OpenSsl.isAvailable()
        ? SslProvider.OPENSSL
        : SslProvider.JDK;
  }

  private static boolean isCommon(PublicKey key) {
    return key instanceof ECPublicKey ec
        ? ec.getParams().getCurve().getField().getFieldSize() <= 384
        : key.getAlgorithm().equals("RSA");
  }
}
