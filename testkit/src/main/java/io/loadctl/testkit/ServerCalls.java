package io.loadctl.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** HTTP to the real servers that tests start. */
final class ServerCalls {
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  HttpResponse<String> send(HttpRequest.Builder request) {
    try {
      return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** The answer's body. Fails the test if the status is above {@code highestStatus}. */
  String ask(int highestStatus, HttpRequest.Builder request) {
    HttpResponse<String> response = send(request);
    if (response.statusCode() > highestStatus) {
      throw new AssertionError(response.request() + ": " + response.body());
    }
    return response.body();
  }
}
