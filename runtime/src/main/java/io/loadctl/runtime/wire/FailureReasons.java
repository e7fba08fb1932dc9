package io.loadctl.runtime.wire;

import io.grpc.Status;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** Turns the layers of gRPC's and Netty's exceptions into the one fact that a person needs. */
final class FailureReasons {
  private FailureReasons() {}

  static String of(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String description = Objects.requireNonNullElse(status.getDescription(), "");
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      return "no answer in time";
    }
    String deepest = description;
    boolean tls = false;
    for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
      if (cause instanceof UnknownHostException) {
        return "unknown host";
      }
      deepest = Objects.requireNonNullElse(cause.getMessage(), deepest);
      if (deepest.contains("not an SSL/TLS record") || deepest.contains("WRONG_VERSION_NUMBER")) {
        return "it does not speak TLS";
      }
      tls |= cause instanceof SSLException || cause instanceof CertificateException;
    }
    String lower = deepest.toLowerCase(Locale.ROOT);
    if (tls) {
      return lower.contains("certification path")
          ? "its certificate is not trusted; give --credentials, or name its CA with --coordinator-ca"
          : lower.contains("certificate_required")
              ? "it wants a client certificate; give --coordinator-cert and --coordinator-key"
              : "TLS failed: " + deepest;
    }
    if (lower.contains("network closed for unknown reason") || lower.contains("connection reset")) {
      return "it closed the connection (if it serves TLS, give --credentials or --coordinator-ca)";
    }
    return Stream.of(
            "connection refused",
            "connection timed out",
            "no route to host",
            "network is unreachable")
        .filter(known -> status.getCause() != null && lower.contains(known))
        .findFirst()
        .orElse(deepest.isEmpty() ? status.getCode().name().toLowerCase(Locale.ROOT) : deepest);
  }
}
