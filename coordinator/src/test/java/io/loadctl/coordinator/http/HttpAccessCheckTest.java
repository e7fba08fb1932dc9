package io.loadctl.coordinator.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.coordinator.access.Access;
import io.loadctl.runtime.http.HttpCall;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gate only reads headers, so no socket is opened here. */
class HttpAccessCheckTest {
  private static final InetSocketAddress LOOPBACK = new InetSocketAddress("127.0.0.1", 8080);
  private static final InetSocketAddress EVERYWHERE = new InetSocketAddress(8080);
  private static final Access TOKENS = new Access("operator", "agent", null, false);
  private static final String API = "/api/v1/runs";

  @ParameterizedTest
  @CsvSource({
    "localhost:8080, 200",
    "LOCALHOST, 200",
    "127.0.0.1:8080, 200",
    "[::1]:8080, 200",
    "Load.Example.:443, 200",
    "rebound.example:8080, 403",
    "localhost.rebound.example, 403",
    "127.0.0.1.rebound.example, 403",
    "'', 403"
  })
  void aNameThatSomeoneElseCanPointAtUsIsRefused(String host, int status) {
    HttpAccessCheck gate = new HttpAccessCheck(LOOPBACK, Access.local(), List.of("load.example"));

    for (String path : List.of("/", "/metrics", API)) {
      assertThat(status(gate, path, "Host", host)).as(path).isEqualTo(status);
    }
    assertThat(status(gate, "/readyz", "Host", host)).isEqualTo(200);
  }

  @Test
  void onANetworkAnyNameWillDoOnlyWhileATokenGuardsTheApiAndNoNameIsListed() {
    String[] headers = {"Host", "coordinator:8080", "Authorization", "Bearer operator"};
    HttpAccessCheck open =
        new HttpAccessCheck(EVERYWHERE, new Access(null, null, null, true), List.of());

    assertThat(status(new HttpAccessCheck(EVERYWHERE, TOKENS, List.of()), API, headers))
        .isEqualTo(200);
    assertThat(
            status(new HttpAccessCheck(EVERYWHERE, TOKENS, List.of("load.example")), API, headers))
        .isEqualTo(403);
    assertThat(status(open, API, headers)).isEqualTo(403);
    assertThat(status(open, "/metrics", headers)).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({
    "Origin, http://localhost:8080, 200",
    "Origin, http://localhost:3000, 403",
    "Origin, https://other.example, 403",
    "Origin, null, 403",
    "Sec-Fetch-Site, same-origin, 200",
    "Sec-Fetch-Site, none, 200",
    "Sec-Fetch-Site, same-site, 403",
    "Sec-Fetch-Site, cross-site, 403"
  })
  void onlyOurOwnPagesMayCallTheApi(String header, String value, int status) {
    HttpAccessCheck gate = new HttpAccessCheck(LOOPBACK, Access.local(), List.of());

    assertThat(status(gate, API, "Host", "localhost:8080", header, value)).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource({"Bearer operator, 200", "Bearer agent, 401", "Bearer wrong, 401", "operator, 401"})
  void theApiNeedsTheOperatorsToken(String authorization, int status) {
    HttpAccessCheck gate = new HttpAccessCheck(LOOPBACK, TOKENS, List.of());

    assertThat(status(gate, API, "Host", "localhost", "Authorization", authorization))
        .isEqualTo(status);
  }

  @Test
  void theApiIsNoWayRoundClientCertificates() {
    Access.Tls mutual = new Access.Tls(new KeyManager() {}, null, new TrustManager() {});
    HttpAccessCheck gate =
        new HttpAccessCheck(LOOPBACK, new Access(null, null, mutual, false), List.of());

    assertThat(status(gate, API, "Host", "localhost")).isEqualTo(403);
    assertThat(status(gate, "/readyz", "Host", "localhost")).isEqualTo(200);
  }

  @Test
  void withACertificateOnlyThisHostAndMonitorsMaySpeakPlainHttp() throws IOException {
    Access access =
        new Access("operator", "agent", new Access.Tls(new KeyManager() {}, null, null), false);
    HttpAccessCheck gate = new HttpAccessCheck(LOOPBACK, access, List.of());
    InetAddress other = InetAddress.getByName("192.0.2.1");

    gate.checkEncryption(new HttpCall("GET", API, "", Map.of(), null, other, true));
    gate.checkEncryption(
        new HttpCall("GET", API, "", Map.of(), null, LOOPBACK.getAddress(), false));
    gate.checkEncryption(new HttpCall("GET", "/metrics", "", Map.of(), null, other, false));
    assertThatThrownBy(
            () -> gate.checkEncryption(new HttpCall("GET", API, "", Map.of(), null, other, false)))
        .hasMessageContaining("use https://");
  }

  private static int status(HttpAccessCheck gate, String path, String... namesAndValues) {
    Map<String, String> headers = new HashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      headers.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    try {
      gate.check(path, headers);
      return 200;
    } catch (HttpStatusException refusal) {
      return refusal.status();
    }
  }
}
