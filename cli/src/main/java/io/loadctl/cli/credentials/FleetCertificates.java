package io.loadctl.cli.credentials;

import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.IPAddress;

/**
 * A new CA, and the coordinators' certificate and key, in PEM. The CA's own key is thrown away, so
 * nobody can ever issue a second certificate with it.
 */
record FleetCertificates(String ca, String certificate, String key) {
  static final int VALID_DAYS = 3650;

  private static final X500Name CA_NAME = new X500Name("CN=loadctl CA");

  static FleetCertificates issue(List<String> hosts, Instant now) throws IOException {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(256);
      KeyPair ca = generator.generateKeyPair();
      KeyPair own = generator.generateKeyPair();
      ContentSigner signer = new JcaContentSignerBuilder("SHA256withECDSA").build(ca.getPrivate());
      JcaX509ExtensionUtils ids = new JcaX509ExtensionUtils();
      GeneralName[] names =
          hosts.stream()
              .map(
                  host ->
                      new GeneralName(
                          IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName,
                          host))
              .toArray(GeneralName[]::new);
      return new FleetCertificates(
          pem(
              builder(CA_NAME, ca, now)
                  .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                  .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign))
                  .addExtension(
                      Extension.subjectKeyIdentifier,
                      false,
                      ids.createSubjectKeyIdentifier(ca.getPublic()))
                  .build(signer)),
          pem(
              builder(new X500Name("CN=loadctl coordinator"), own, now)
                  .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                  .addExtension(
                      Extension.extendedKeyUsage,
                      false,
                      new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
                  .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names))
                  .addExtension(
                      Extension.authorityKeyIdentifier,
                      false,
                      ids.createAuthorityKeyIdentifier(ca.getPublic()))
                  .build(signer)),
          pem(new JcaPKCS8Generator(own.getPrivate(), null)));
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new IllegalStateException("every Java has ECDSA", e);
    }
  }

  /** Valid from yesterday, for hosts whose clocks are behind. */
  private static X509v3CertificateBuilder builder(X500Name subject, KeyPair keys, Instant now) {
    return new JcaX509v3CertificateBuilder(
        CA_NAME,
        new BigInteger(127, new SecureRandom()),
        Date.from(now.minus(Duration.ofDays(1))),
        Date.from(now.plus(Duration.ofDays(VALID_DAYS))),
        subject,
        keys.getPublic());
  }

  private static String pem(Object content) throws IOException {
    StringWriter text = new StringWriter();
    try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
      writer.writeObject(content);
    }
    return text.toString();
  }
}
