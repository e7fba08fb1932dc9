package io.loadctl.coordinator.http;

import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.access.Role;
import io.loadctl.runtime.http.HttpCall;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Decides who is let in. The token travels in a header and never in a cookie, so a browser adds it
 * to no request of another site. Host and Origin protect a coordinator that has no token as well.
 */
final class HttpAccessCheck {
  /** Nobody else's DNS can point these at us. */
  private static final Pattern OWN_HOST =
      Pattern.compile("localhost|\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

  private final Access access;
  private final Set<String> hostNames = new HashSet<>();
  private final boolean loopback;
  private final boolean anyHost;

  HttpAccessCheck(InetSocketAddress address, Access access, List<String> hostNames) {
    this.access = access;
    this.hostNames.add(hostOf(address.getHostString()));
    hostNames.forEach(name -> this.hostNames.add(hostOf(name)));
    loopback = address.getAddress().isLoopbackAddress();
    // On a network the port has names that we cannot know. A page that rebinds one has no token.
    anyHost = !loopback && hostNames.isEmpty() && access.needsToken(Role.OPERATOR);
  }

  /** Supervisors and Prometheus need no TLS, as they send no token and get no secret. */
  void checkEncryption(HttpCall call) {
    if (!call.encrypted()
        && access.needsTlsFrom(call.caller())
        && !Set.of("/readyz", "/metrics").contains(call.path())) {
      throw new HttpStatusException(
          403, "the token would cross the network in clear text; use https:// on this same port");
    }
  }

  void check(String path, Map<String, String> headers) {
    // Supervisors and Prometheus come under any name, and these hold no secret.
    if (path.equals("/readyz") || (path.equals("/metrics") && !loopback)) {
      return;
    }
    String authority = Objects.requireNonNullElse(headers.get("Host"), "");
    String host = hostOf(authority);
    if (!anyHost && !OWN_HOST.matcher(host).matches() && !hostNames.contains(host)) {
      throw new HttpStatusException(
          403, "this coordinator is not known as \"" + host + "\"; name it with --http-host");
    }
    if (path.startsWith("/api/")) {
      checkSite(headers, authority);
      checkToken(headers);
    }
  }

  private static void checkSite(Map<String, String> headers, String authority) {
    String site = headers.get("Sec-Fetch-Site");
    String origin = headers.get("Origin");
    // A browser's own word comes first, as it holds behind a proxy that changes Host.
    boolean ours =
        site != null
            ? site.equals("same-origin") || site.equals("none")
            : origin == null || origin.replaceFirst("^https?://", "").equalsIgnoreCase(authority);
    if (!ours) {
      throw new HttpStatusException(403, "pages of other sites may not call this API");
    }
  }

  private void checkToken(Map<String, String> headers) {
    if (access.needsClientCertificate() && !access.needsToken(Role.OPERATOR)) {
      throw new HttpStatusException(
          403,
          "this coordinator knows operators by certificate, which HTTP cannot check; set LOADCTL_TOKEN to use the API");
    }
    String authorization = headers.get("Authorization");
    if (!access.admits(Role.OPERATOR, authorization)) {
      throw new HttpStatusException(
          401,
          authorization == null
              ? "send the operator's token in the header Authorization: Bearer TOKEN"
              : "this is not the operator's token");
    }
  }

  private static String hostOf(String authority) {
    return authority.toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d+)?$", "");
  }
}
