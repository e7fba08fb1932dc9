package io.loadctl.protocols.tls;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.X509ExtendedTrustManager;

/** The JDK's check of a server's chain and name, with each refusal put into plain words. */
final class ServerCheck extends X509ExtendedTrustManager {
  private final X509ExtendedTrustManager jdk;
  private final boolean systemTrust;

  /** A refusal whose message is a whole sentence. */
  static final class Refusal extends CertificateException {
    private static final long serialVersionUID = 1L;

    Refusal(String sentence, CertificateException cause) {
      super(sentence, cause);
    }
  }

  private ServerCheck(X509ExtendedTrustManager jdk, boolean systemTrust) {
    this.jdk = jdk;
    this.systemTrust = systemTrust;
  }

  /** With no CAs, it trusts the system's. */
  static ServerCheck trusting(List<X509Certificate> cas) {
    return new ServerCheck((X509ExtendedTrustManager) Managers.trust(cas), cas.isEmpty());
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    try {
      jdk.checkServerTrusted(chain, authType, engine);
    } catch (CertificateException e) {
      throw new Refusal(explain(chain, engine.getPeerHost(), e), e);
    }
  }

  private String explain(X509Certificate[] chain, String host, CertificateException failure)
      throws CertificateParsingException {
    Instant now = Instant.now();
    for (int i = 0; i < chain.length; i++) {
      String which =
          i == 0 ? "its certificate" : "the certificate of " + chain[i].getSubjectX500Principal();
      if (chain[i].getNotAfter().toInstant().isBefore(now)) {
        return which + " expired at " + chain[i].getNotAfter().toInstant();
      }
      if (chain[i].getNotBefore().toInstant().isAfter(now)) {
        return which + " is not valid before " + chain[i].getNotBefore().toInstant();
      }
    }
    String reason = String.valueOf(failure.getMessage());
    if (reason.matches("(?s)No (subject alternative|name matching).*")) {
      return "its certificate is for %s, not for %s; use that name, or give it as --tls-server-name"
          .formatted(names(chain[0]), host);
    }
    if (reason.matches("(?s).*(path building failed|trust anchors|signature check failed).*")) {
      return "its certificate is signed by %s, which %s"
          .formatted(
              chain[chain.length - 1].getIssuerX500Principal(),
              systemTrust
                  ? "this system does not trust; give that CA's certificate as the CA file"
                  : "is not in the CA file");
    }
    return "its certificate is not acceptable: " + reason;
  }

  private static String names(X509Certificate certificate) throws CertificateParsingException {
    Collection<List<?>> names = certificate.getSubjectAlternativeNames();
    return names == null
        ? certificate.getSubjectX500Principal().toString()
        : names.stream()
            .map(typeAndName -> typeAndName.get(1))
            .filter(String.class::isInstance)
            .limit(5)
            .map(String::valueOf)
            .collect(Collectors.joining(", "));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    try {
      jdk.checkServerTrusted(chain, authType, socket);
    } catch (CertificateException e) {
      String host = ((SSLSocket) socket).getHandshakeSession().getPeerHost();
      throw new Refusal(explain(chain, host, e), e);
    }
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    jdk.checkServerTrusted(chain, authType);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    jdk.checkClientTrusted(chain, authType, engine);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    jdk.checkClientTrusted(chain, authType, socket);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    jdk.checkClientTrusted(chain, authType);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return jdk.getAcceptedIssuers();
  }
}
