package io.loadctl.acceptance.imitate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.OpenSearch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** TLS and a password in front of the OpenSearch node, which comes without its security plugin. */
final class SecuredSearch implements AutoCloseable {
  private final HttpsServer server;

  SecuredSearch(OpenSearch search, Certificates authority, String userAndPassword)
      throws IOException, GeneralSecurityException {
    Path store = authority.file("server.p12");
    authority.openssl(
        "pkcs12 -export -passout pass:test -in %s -inkey %s -out %s"
            .formatted(authority.server().cert(), authority.server().key(), store));
    char[] password = "test".toCharArray();
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(KeyStore.getInstance(store.toFile(), password), password);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    String expected =
        "Basic " + Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", exchange -> forward(exchange, search, expected));
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  private static void forward(HttpExchange exchange, OpenSearch search, String authorization)
      throws IOException {
    try (exchange) {
      String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      if (!authorization.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
        exchange.sendResponseHeaders(401, -1);
        return;
      }
      String path = exchange.getRequestURI().toString();
      int status = 200;
      String answer;
      try {
        answer = search.request(exchange.getRequestMethod(), path, body).toString();
      } catch (AssertionError refused) {
        // An index that is just being created has no shard to ask.
        status = 503;
        answer = "{}";
      }
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(answer.getBytes(UTF_8));
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
