package io.loadctl.protocols.tls;

import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import java.util.Locale;
import java.util.Optional;
import javax.net.ssl.SSLException;

/** Puts a client's TLS failure into words. In them, "it" is the server. */
public final class TlsFailures {
  public static final String CERTIFICATE_MISSING =
      "it demands a client certificate; give --tls-cert and --tls-key";
  public static final String CERTIFICATE_REFUSED = "it refused the client certificate";
  public static final String HANDSHAKE_REFUSED =
      "it refused the TLS handshake; it may have no version or cipher in common with us";

  private static final String NOT_TLS = "it does not speak TLS on this port";

  // BoringSSL and the JDK both name an alert as RFC 8446 does, in upper or lower case.
  private static final String[][] SENTENCES = {
    {"certificate_required", CERTIFICATE_MISSING},
    {"unknown_ca", "it does not trust the authority that signed the client certificate"},
    {"certificate_expired", "it says that the client certificate has expired"},
    {"certificate_revoked", "it says that the client certificate is revoked"},
    {
      "bad_certificate|certificate_unknown|unsupported_certificate|access_denied|decrypt_error",
      CERTIFICATE_REFUSED
    },
    {"protocol_version|unsupported_protocol", "it speaks none of the allowed TLS versions"},
    {"unrecognized_name", "it does not serve this host name; see --tls-server-name"},
    {"engine closed already", "the target closed the connection"},
    {"wrong_version_number|unrecognized ssl message", NOT_TLS},
    {"handshake_failure|insufficient_security", HANDSHAKE_REFUSED},
  };

  private TlsFailures() {}

  /** The cause as a sentence, or empty where TLS is not what failed. */
  public static Optional<String> explain(Throwable failure) {
    SSLException tls = null;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ServerCheck.Refusal) {
        return Optional.ofNullable(cause.getMessage());
      }
      if (cause instanceof SSLException found) {
        tls = found;
      }
    }
    return Optional.ofNullable(tls).map(TlsFailures::sentence);
  }

  private static String sentence(SSLException failure) {
    if (failure instanceof NotSslRecordException) {
      return NOT_TLS;
    }
    if (failure instanceof SslHandshakeTimeoutException) {
      return "it did not answer the TLS handshake; does it speak TLS on this port?";
    }
    String message = String.valueOf(failure.getMessage());
    for (String[] row : SENTENCES) {
      if (message.toLowerCase(Locale.ROOT).matches("(?s).*(" + row[0] + ").*")) {
        return row[1];
      }
    }
    return "TLS failed: " + message;
  }
}
