package io.loadctl.protocols.elasticsearch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.store.StoreAccess;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.testkit.Child;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The answers that a healthy server cannot be made to give. */
class SearchIndexTest {
  private static final String WHOLE = "\"_shards\":{\"total\":2,\"successful\":2}";

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final List<String> authorizations = new CopyOnWriteArrayList<>();

  SearchIndexTest() throws IOException {}

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "429 | {} | HTTP 429",
        "503 | no JSON | HTTP 503: no JSON",
        "401 | {} | LOADCTL_SEARCH_USER",
        "200 | {\"timed_out\":true,WHOLE,\"hits\":{\"total\":3}} | partial",
        "200 | {\"_shards\":{\"total\":2,\"successful\":1},\"hits\":{\"total\":3}} | partial",
        "200 | {WHOLE,\"hits\":{\"total\":{\"value\":10000,\"relation\":\"gte\"}}} | did not count all",
        "200 | {\"status\":\"ok\"} | is it a search server?"
      })
  void anAnswerThatIsNotWholeIsNoCount(int status, String body, String reason) {
    SearchIndex index = answering(status, body, AllowList.EVERYTHING);

    assertThatThrownBy(() -> index.count("word", Instant.now(), Child.PATIENCE))
        .hasMessageContaining(reason);
  }

  @Test
  void anApiKeyIsShownAsElasticsearchWantsIt() throws IOException, InterruptedException {
    SearchIndex index = answering(200, "{WHOLE,\"hits\":{\"total\":50000}}", AllowList.EVERYTHING);

    assertThat(index.count("word", Instant.now(), Child.PATIENCE)).isEqualTo(50_000);
    assertThat(authorizations).containsExactly("ApiKey aWQ6a2V5");
  }

  @Test
  void aServerThatIsNotAllowedGetsNoRequest() {
    SearchIndex index = answering(200, "{}", AllowList.parse(List.of("127.0.0.1:9")));

    assertThatThrownBy(() -> index.count("word", Instant.now(), Child.PATIENCE))
        .hasMessageContaining("--allow-target");
    assertThat(authorizations).isEmpty();
  }

  @Test
  void todaysIndexIsThatOfEveryZoneAndOfBothSidesOfMidnight() {
    Instant late = Instant.parse("2026-12-31T23:59:59Z");

    assertThat(IndexNames.between("logs-{date}", late, late))
        .isEqualTo("logs-2026.12.31,logs-2027.01.01");
  }

  private SearchIndex answering(int status, String body, AllowList allowed) {
    byte[] bytes = body.replace("WHOLE", WHOLE).getBytes(UTF_8);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            authorizations.add(exchange.getRequestHeaders().getFirst("Authorization"));
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
          }
        });
    server.start();
    IndexAddress address =
        IndexAddress.parse("http://127.0.0.1:" + server.getAddress().getPort() + "/logs");
    SearchCredentials key = SearchCredentials.of(Map.of(SearchCredentials.API_KEY, "id:key"));
    return new SearchIndex(address, "", new StoreAccess(null, key, allowed));
  }
}
