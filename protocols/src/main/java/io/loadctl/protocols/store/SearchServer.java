package io.loadctl.protocols.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.protocols.tls.TlsFailures;
import io.loadctl.protocols.transport.ServerText;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;

/** HTTP to one search server. It follows no redirect and uses no proxy. */
public final class SearchServer {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MAX_ANSWER_BYTES = 64 << 20;
  private static final String TOO_SLOW = "it did not answer in time";

  private final URI base;
  private final int port;
  private final String name;
  private final StoreAccess access;
  private final HttpClient client;

  /** Of all answers that are being read, since a search load has many open at once. */
  private final AtomicLong openBytes = new AtomicLong();

  /**
   * Makes no request yet.
   *
   * @param base ends with a slash
   * @param part what is searched there, for messages
   */
  public SearchServer(URI base, int port, String part, StoreAccess access) {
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

  public JsonNode ask(String method, String path, JsonNode body, Duration patience)
      throws SearchException, InterruptedException {
    return json(send(withBody(method, path, "application/json", body.toString()), patience));
  }

  public JsonNode get(String path, Map<String, String> parameters, Duration patience)
      throws SearchException, InterruptedException {
    return json(
        send(HttpRequest.newBuilder(base.resolve(path + "?" + form(parameters))), patience));
  }

  public byte[] postForm(String path, Map<String, String> parameters, Duration patience)
      throws SearchException, InterruptedException {
    return send(
        withBody("POST", path, "application/x-www-form-urlencoded", form(parameters)), patience);
  }

  /** Takes the bytes of an answer as they come. */
  @FunctionalInterface
  public interface Pieces {
    void accept(ByteBuffer piece) throws SearchException;
  }

  /** Reads an answer of any length. {@code patience} is how long the server may be silent. */
  public void getInPieces(Map<String, String> parameters, Duration patience, Pieces pieces)
      throws SearchException, InterruptedException {
    StreamedBody body = new StreamedBody();
    try {
      send(HttpRequest.newBuilder(URI.create(base + "?" + form(parameters))), body, patience);
      for (List<ByteBuffer> next = body.next(patience);
          !next.isEmpty();
          next = body.next(patience)) {
        for (ByteBuffer piece : next) {
          pieces.accept(piece);
        }
      }
    } catch (TimeoutException e) {
      throw problem(TOO_SLOW, false);
    } catch (EOFException e) {
      throw problem("its answer was cut short", false);
    } finally {
      body.cancel();
    }
  }

  private HttpRequest.Builder withBody(String method, String path, String type, String body) {
    return HttpRequest.newBuilder(URI.create(base + path))
        .header("Content-Type", type)
        .method(method, HttpRequest.BodyPublishers.ofString(body));
  }

  private static String form(Map<String, String> parameters) {
    return parameters.entrySet().stream()
        .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
        .collect(Collectors.joining("&"));
  }

  private byte[] send(HttpRequest.Builder request, Duration patience)
      throws SearchException, InterruptedException {
    try (BoundedBody body = new BoundedBody(MAX_ANSWER_BYTES, openBytes)) {
      return send(request, body, patience);
    }
  }

  private byte[] send(
      HttpRequest.Builder request, HttpResponse.BodySubscriber<byte[]> onSuccess, Duration patience)
      throws SearchException, InterruptedException {
    checkAllowed();
    access.headers.forEach(request::setHeader);
    CompletableFuture<HttpResponse<byte[]>> answer =
        client.sendAsync(
            request.build(),
            head ->
                head.statusCode() == 200
                    ? onSuccess
                    : new BoundedBody(MAX_ANSWER_BYTES, new AtomicLong()));
    try {
      return read(answer.get(patience.toNanos(), TimeUnit.NANOSECONDS));
    } catch (TimeoutException e) {
      throw problem(TOO_SLOW, false);
    } catch (ExecutionException e) {
      throw unreachable(e.getCause() == null ? e : e.getCause());
    } finally {
      answer.cancel(true);
    }
  }

  private void checkAllowed() throws SearchException {
    String host = base.getHost().replaceAll("^\\[|]$", "");
    try {
      access.allowed.checkEveryAddress(host, port);
    } catch (IOException e) {
      throw problem(String.valueOf(e.getMessage()), true);
    }
  }

  private JsonNode json(byte[] body) throws SearchException {
    JsonNode json = parse(body);
    if (!json.isObject()) {
      throw problem("its answer is not JSON; is it a search server?", true);
    }
    return json;
  }

  private static JsonNode parse(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException notJson) {
      return MissingNode.getInstance();
    }
  }

  private byte[] read(HttpResponse<byte[]> response) throws SearchException {
    int status = response.statusCode();
    if (status == 200) {
      return response.body();
    }
    String what = "HTTP " + status + reason(response);
    if (status == 401 || status == 403) {
      throw problem(
          "%s; check %s and %s, %s or --search-header"
              .formatted(
                  what,
                  SearchCredentials.USER,
                  SearchCredentials.PASSWORD,
                  SearchCredentials.API_KEY),
          true);
    }
    throw problem(what, status < 500 && status != 408 && status != 429);
  }

  /** Elasticsearch explains in JSON, and the others in plain text. */
  private String reason(HttpResponse<byte[]> response) {
    JsonNode json = parse(response.body());
    String reason = json.at("/error/root_cause/0/reason").asText(json.at("/error/reason").asText());
    // A proxy may drop or change the content type, and its own pages are HTML.
    if (!json.isObject()
        && !response.headers().firstValue("Content-Type").orElse("").contains("html")) {
      // VictoriaLogs begins by repeating the request.
      reason =
          new String(response.body(), UTF_8)
              .replaceFirst("^remoteAddr: [^;]*; requestURI: [^;]*; ", "");
    }
    reason = ServerText.clean(reason, access.secrets);
    return reason.isEmpty() ? "" : ": " + reason;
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

  public SearchException problem(String what, boolean lasting) {
    return new SearchException("cannot search " + name + ": " + what, lasting);
  }
}
