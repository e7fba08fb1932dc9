package io.loadctl.protocols.tls;

import io.loadctl.traffic.input.BadInputException;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A certificate chain, with its own certificate first, and the key that belongs to it. */
record CertificateAndKey(List<X509Certificate> chain, PrivateKey key) {
  /** With no key file, the key is in the certificate's. */
  static CertificateAndKey read(PemFile cert, @Nullable PemFile key) {
    return read(cert, key == null ? cert : key, System.getenv(PrivateKeys.PASSWORD_VARIABLE));
  }

  static CertificateAndKey read(PemFile cert, PemFile keyFile, @Nullable String password) {
    List<X509Certificate> chain = new ArrayList<>(cert.certificates());
    PrivateKey key = PrivateKeys.read(keyFile, password);
    // People join a chain in either order, so the key decides which certificate is ours.
    for (int i = 0; i < chain.size(); i++) {
      if (arePair(key, chain.get(i).getPublicKey())) {
        return new CertificateAndKey(ordered(chain.remove(i), chain), key);
      }
    }
    throw new BadInputException(
        keyFile.name(), "this key does not belong to the certificate in " + cert.name());
  }

  private static List<X509Certificate> ordered(X509Certificate own, List<X509Certificate> rest) {
    List<X509Certificate> chain = new ArrayList<>();
    for (X509Certificate next = own; next != null; ) {
      X509Certificate last = next;
      chain.add(last);
      rest.removeIf(last::equals);
      next =
          rest.stream()
              .filter(
                  other -> other.getSubjectX500Principal().equals(last.getIssuerX500Principal()))
              .findFirst()
              .orElse(null);
    }
    return chain;
  }

  private static boolean arePair(PrivateKey key, PublicKey partner) {
    String scheme =
        switch (key.getAlgorithm()) {
          case "RSA", "DSA" -> "SHA256with" + key.getAlgorithm();
          case "EC" -> "SHA256withECDSA";
          default -> key.getAlgorithm();
        };
    try {
      Signature signature = Signature.getInstance(scheme);
      if (scheme.equals("RSASSA-PSS")) {
        signature.setParameter(
            new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
      }
      signature.initSign(key);
      signature.update(partner.getEncoded());
      byte[] signed = signature.sign();
      signature.initVerify(partner);
      signature.update(partner.getEncoded());
      return signature.verify(signed);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }
}
