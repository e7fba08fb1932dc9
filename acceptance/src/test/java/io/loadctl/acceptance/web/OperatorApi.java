package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A fleet as an operator calls it over HTTP, and a receiver for it to send to. */
final class OperatorApi implements AutoCloseable {
  static final String TOKEN = "the-operators-token";
  static final String AGENT_TOKEN = "the-agents-token";

  final Receiver receiver = Receiver.tcp().keeping();
  final int port;
  final List<Integer> agentPorts = new ArrayList<>();

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  final Fleet fleet;

  record Answer(int status, String body, HttpHeaders headers) {
    JsonNode json() throws IOException {
      return new ObjectMapper().readTree(body);
    }
  }

  OperatorApi(Path home, String... agentNames) {
    fleet = Fleet.onLoopback(home).tokens(TOKEN, AGENT_TOKEN).coordinators(1, "--lease 1m");
    for (String name : agentNames) {
      int http = Ports.free();
      fleet.agent(name, "--http 127.0.0.1:%d --cache-dir cache-%<d".formatted(http));
      agentPorts.add(http);
    }
    port = URI.create(fleet.ready().leader().http()).getPort();
  }

  String url() {
    return "http://127.0.0.1:" + port;
  }

  /** A spec's JSON, with ' for ", that a busy machine cannot make fail. */
  String spec(String more) {
    return "{'agents': 'all', 'target': '"
        + receiver.url()
        + "', 'burst': '1m', 'no-thresholds': true, "
        + more
        + "}";
  }

  /** As the operator, below {@code /api/v1}. In the body, ' stands for ". */
  Answer call(String method, String route, String body) throws Exception {
    return send(
        method,
        "/api/v1" + route,
        body.replace('\'', '"'),
        "Authorization",
        "Bearer " + TOKEN,
        "Content-Type",
        "application/json");
  }

  JsonNode get(String route) throws Exception {
    Answer answer = call("GET", route, "");
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
    return answer.json();
  }

  Answer send(String method, String path, String body, String... headers) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .method(method, BodyPublishers.ofString(body));
    HttpResponse<String> response =
        http.send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            BodyHandlers.ofString());
    return new Answer(response.statusCode(), response.body(), response.headers());
  }

  /** Returns the id of the run that a call has started. */
  String started(Answer answer) throws IOException {
    assertThat(answer.status()).as(answer.body()).isEqualTo(201);
    return answer.json().get("run_id").asText();
  }

  JsonNode awaitState(String run, String state) {
    return await()
        .atMost(Child.PATIENCE)
        .until(() -> get("/runs/" + run), report -> report.get("state").asText().equals(state));
  }

  @Override
  public void close() {
    fleet.close();
    receiver.close();
  }
}
