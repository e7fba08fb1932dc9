package io.loadctl.protocols.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509KeyManager;

/** The JDK's own managers over PEM files, for clients and servers that bring their own TLS. */
public final class Managers {
  private static final String ALIAS = "own";

  private Managers() {}

  /** The certificate that a manager of {@link #identity} shows. */
  public static X509Certificate certificate(KeyManager identity) {
    return ((X509KeyManager) identity).getCertificateChain(ALIAS)[0];
  }

  public static KeyManager identity(PemFile cert, PemFile key) {
    CertificateAndKey identity = CertificateAndKey.read(cert, key);
    char[] none = new char[0];
    try {
      KeyStore store = emptyStore();
      store.setKeyEntry(
          ALIAS, identity.key(), none, identity.chain().toArray(X509Certificate[]::new));
      KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
      factory.init(store, none);
      return factory.getKeyManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JDK cannot hold keys", e);
    }
  }

  public static TrustManager trust(PemFile ca) {
    return trust(ca.certificates());
  }

  /** With no CAs, it trusts the system's. */
  static TrustManager trust(List<X509Certificate> cas) {
    try {
      KeyStore store = emptyStore();
      for (X509Certificate ca : cas) {
        store.setCertificateEntry(Integer.toString(store.size()), ca);
      }
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(cas.isEmpty() ? null : store);
      return factory.getTrustManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JDK cannot check certificates", e);
    }
  }

  /** It lives only in memory, where PKCS #12's slow key derivation would protect nothing. */
  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
