package io.loadctl.agent.delivery.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.loadctl.agent.tls.ClientTls;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.agent.tls.TlsFailures;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** JSON over HTTP to one search server. It follows no redirect and uses no proxy. */
final class SearchServer {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MAX_ANSWER_BYTES = 64 << 20;
  private static final int MAX_QUOTED_CHARS = 200;

  private final URI base;
  private final int port;
  private final String name;
  private final StoreAccess access;
  private final HttpClient client;

  /**
   * Makes no request yet.
   *
   * @param base ends with a slash
   * @param part what is searched there, for messages
   */
  SearchServer(URI base, int port, String part, StoreAccess access) {
    this.base = base;
    this.port = port;
    this.name = base + part;
    this.access = access;
    PemFile ca = access.ca;
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(Duration.ofSeconds(5));
    this.client = (ca == null ? builder : builder.sslContext(ClientTls.jdkContext(ca))).build();
  }

  JsonNode ask(String method, String path, JsonNode body, Duration patience)
      throws SearchException, InterruptedException {
    checkAllowed();
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body.toString()));
    access.headers.forEach(header -> request.header(header.getKey(), header.getValue()));
    CompletableFuture<HttpResponse<byte[]>> answer =
        client.sendAsync(request.build(), head -> new BoundedBody(MAX_ANSWER_BYTES));
    try {
      return read(answer.get(patience.toNanos(), TimeUnit.NANOSECONDS));
    } catch (TimeoutException e) {
      throw problem("it did not answer in time", false);
    } catch (ExecutionException e) {
      throw unreachable(e.getCause() == null ? e : e.getCause());
    } finally {
      answer.cancel(true);
    }
  }

  /** The client looks the name up again, in the JVM's cache, so every address must be allowed. */
  private void checkAllowed() throws SearchException {
    String host = base.getHost().replaceAll("^\\[|]$", "");
    try {
      if (access.allowed.resolve(host, port).size() < InetAddress.getAllByName(host).length) {
        throw problem("--allow-target does not list all of its addresses", true);
      }
    } catch (SearchException e) {
      throw e;
    } catch (IOException e) {
      throw problem(String.valueOf(e.getMessage()), true);
    }
  }

  private JsonNode read(HttpResponse<byte[]> response) throws SearchException {
    JsonNode json;
    try {
      json = JSON.readTree(response.body());
    } catch (IOException notJson) {
      json = MissingNode.getInstance();
    }
    int status = response.statusCode();
    if (status == 200 && json.isObject()) {
      return json;
    }
    if (status == 200) {
      throw problem("its answer is not JSON; is it a search server?", true);
    }
    if (status == 401 || status == 403) {
      throw problem(
          "HTTP %d; check %s and %s, or %s"
              .formatted(status, Credentials.USER, Credentials.PASSWORD, Credentials.API_KEY),
          true);
    }
    String reason = json.at("/error/root_cause/0/reason").asText(json.at("/error/reason").asText());
    reason = reason.replaceAll("\\p{Cntrl}", " ");
    String quoted =
        reason.isEmpty()
            ? ""
            : ": " + reason.substring(0, Math.min(reason.length(), MAX_QUOTED_CHARS));
    throw problem("HTTP " + status + quoted, status < 500 && status != 408 && status != 429);
  }

  private SearchException unreachable(Throwable cause) {
    Optional<String> tls = TlsFailures.explain(cause);
    if (tls.isPresent()) {
      return problem(tls.get().replace("--tls-ca", "--search-ca"), true);
    }
    return cause instanceof ConnectException && cause.getMessage() == null
        ? problem("connection refused", true)
        : problem(String.valueOf(cause.getMessage()), false);
  }

  SearchException problem(String what, boolean lasting) {
    return new SearchException("cannot search " + name + ": " + what, lasting);
  }
}
