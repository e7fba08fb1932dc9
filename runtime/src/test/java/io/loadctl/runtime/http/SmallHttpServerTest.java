package io.loadctl.runtime.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmallHttpServerTest {
  private final List<Socket> clients = new ArrayList<>();
  private final CompletableFuture<HttpAnswer> slow = new CompletableFuture<>();
  private final AtomicInteger slowCalls = new AtomicInteger();
  private SmallHttpServer server;

  @BeforeEach
  void start() throws IOException {
    server =
        new SmallHttpServer(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), this::answer);
  }

  private HttpAnswer answer(HttpCall call) {
    return switch (call.path()) {
      case "/slow" -> {
        slowCalls.incrementAndGet();
        yield slow.join();
      }
      case "/error" -> throw new StackOverflowError("as a handler might");
      default ->
          call.body() == null
              ? HttpAnswer.text(413, "too large")
              : HttpAnswer.text(200, call.query() + " " + new String(call.body(), UTF_8));
    };
  }

  @AfterEach
  void stop() throws IOException {
    slow.complete(HttpAnswer.text(200, "late"));
    for (Socket client : clients) {
      client.close();
    }
    server.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "GET /a HTTP/1.1\r\nHos", "POST /a HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf"})
  void halfSentRequestsShutNobodyOut(String half) throws IOException {
    for (int i = 0; i < SmallHttpServer.MAX_CONNECTIONS + 44; i++) {
      send(half);
    }

    assertThat(ask("GET /healthz", "")).startsWith("HTTP/1.1 200").endsWith("ok\n");
    assertThat(ask("POST /a?b=%20", "whole")).endsWith("b=%20 whole\n");
    assertThat(clients.get(0).getInputStream().read()).as("the oldest was closed").isEqualTo(-1);
  }

  @Test
  void healthAnswersWhileEveryHandlerIsBusy() throws IOException {
    for (int i = 0; i < SmallHttpServer.MAX_CALLS; i++) {
      send("GET /slow HTTP/1.1\r\n\r\n");
    }
    await().until(() -> slowCalls.get() == SmallHttpServer.MAX_CALLS);

    assertThat(ask("GET /a", "")).startsWith("HTTP/1.1 503");
    assertThat(ask("GET /healthz", "")).startsWith("HTTP/1.1 200");
  }

  @Test
  void aBodyPastTheLimitIsRefusedBeforeItHasCome() throws IOException {
    assertThat(read(send("POST /a HTTP/1.1\r\nContent-Length: 9999999999\r\n\r\n")))
        .startsWith("HTTP/1.1 413");
    String chunk = "40001\r\n" + "x".repeat(0x40001) + "\r\n";
    assertThat(read(send("POST /a HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n" + chunk)))
        .startsWith("HTTP/1.1 413");
  }

  @Test
  void neitherAnErrorNorNonsenseStopsIt() throws IOException {
    assertThat(ask("GET /error", "")).startsWith("HTTP/1.1 500");
    assertThat(ask("GET /%zz", "")).startsWith("HTTP/1.1 400");
    assertThat(read(send("hello\r\n\r\n"))).startsWith("HTTP/1.1 400");
    assertThat(ask("HEAD /a", "")).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");
  }

  private String ask(String line, String body) throws IOException {
    return read(
        send(
            "%s HTTP/1.1\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s"
                .formatted(line, body.length(), body)));
  }

  private Socket send(String text) throws IOException {
    Socket client = new Socket(server.address().getAddress(), server.address().getPort());
    clients.add(client);
    // Shorter than the time after which the server drops a slow client by itself.
    client.setSoTimeout(20_000);
    client.getOutputStream().write(text.getBytes(UTF_8));
    return client;
  }

  private static String read(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), UTF_8);
  }
}
