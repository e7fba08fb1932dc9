package io.loadctl.cli.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.agent.Agent;
import io.loadctl.coordinator.Coordinator;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.history.Retention;
import io.loadctl.proto.wire.Dialer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Receiver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A real coordinator with its HTTP port, real agents, and a receiver for them to send to. */
final class Fleet implements AutoCloseable {
  static final String TOKEN = "the-operators-token";
  static final String AGENT_TOKEN = "the-agents-token";

  final Receiver receiver = Receiver.tcp().keeping();
  final int port;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Coordinator coordinator;
  private final List<Agent> agents = new ArrayList<>();

  record Answer(int status, String body, HttpHeaders headers) {
    JsonNode json() throws IOException {
      return new ObjectMapper().readTree(body);
    }
  }

  Fleet(Path dataDir, String... agentNames) throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress("127.0.0.1", 0);
    Access access = new Access(TOKEN, AGENT_TOKEN, null, false);
    coordinator =
        Coordinator.start(
            new Coordinator.Settings(
                anyPort,
                dataDir,
                access,
                Retention.DEFAULT,
                Duration.ofSeconds(30),
                Double.POSITIVE_INFINITY,
                false));
    port = coordinator.serveHttp(anyPort, List.of()).getPort();
    Dialer dialer = Dialer.to("127.0.0.1:" + coordinator.port()).withToken(AGENT_TOKEN);
    for (String name : agentNames) {
      agents.add(Agent.start(Agent.Settings.embedded(dialer, name, null)));
    }
    assertThat(coordinator.awaitAgents(agentNames.length, Child.PATIENCE)).isTrue();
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
    agents.forEach(Agent::close);
    coordinator.close();
    receiver.close();
  }
}
