package io.loadctl.coordinator.cluster;

import io.loadctl.runtime.wire.HostPort;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a member's relay port is, and the certificate that it shows there. Members connect to each
 * other by address, which a certificate seldom names, so each announces its own with a proof.
 *
 * @param certificate its DER in base64; empty without TLS
 */
record RelayAddress(HostPort address, String certificate) {
  /** The text of this member's attribute. */
  static String announce(ClusterSettings settings, int port, ClusterKeys keys) {
    String claim =
        String.join(
            " ",
            settings.listen().getAddress().getHostAddress(),
            String.valueOf(port),
            settings.access().tls().map(tls -> encode(tls.certificate())).orElse(""));
    return claim + " " + Base64.getEncoder().encodeToString(keys.prove("relay " + claim));
  }

  /** Empty unless a holder of the tokens announced it. */
  static Optional<RelayAddress> read(@Nullable String announced, ClusterKeys keys) {
    Matcher parts =
        Pattern.compile("((\\S+) (\\d{1,5}) (\\S*)) ([A-Za-z0-9+/]{43}=)")
            .matcher(String.valueOf(announced));
    return parts.matches()
            && keys.isProven("relay " + parts.group(1), Base64.getDecoder().decode(parts.group(5)))
        ? Optional.of(
            new RelayAddress(
                new HostPort(parts.group(2), Integer.parseInt(parts.group(3))), parts.group(4)))
        : Optional.empty();
  }

  static String encode(X509Certificate certificate) {
    try {
      return Base64.getEncoder().encodeToString(certificate.getEncoded());
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException("a certificate that was read cannot be written", e);
    }
  }
}
