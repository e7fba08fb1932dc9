package io.loadctl.coordinator.schedule;

import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleEvent;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Posts events, with retries at doubling intervals. It never blocks: one thread asks again and
 * again how an event stands. No answer or log line holds the URL, which is often the secret.
 */
final class Webhooks {
  static final int ATTEMPTS = 10;
  static final String DELIVERED = "delivered";
  static final String HIDDEN_PATH = "/...";

  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private final Function<String, @Nullable String> environment;
  private final Map<String, Attempt> attempts = new HashMap<>();
  private @Nullable HttpClient client;

  private record Attempt(int number, Instant at, CompletableFuture<Answer> answer) {}

  private volatile String dashboard = "";

  private record Answer(String text, boolean retry, Duration notBefore) {}

  Webhooks(Function<String, @Nullable String> environment) {
    this.environment = environment;
  }

  void linkTo(String dashboardUrl) {
    dashboard = dashboardUrl.replaceFirst("/*$", "/");
  }

  /** The address of a page of the dashboard, or nothing if there is no dashboard. */
  String link(String page) {
    return dashboard.isEmpty() ? "" : dashboard + "#/" + page;
  }

  /** Where the schedule's events go, or a {@link BadInputException}. */
  URI address(Schedule schedule) {
    String variable = schedule.getWebhookEnv();
    if (variable.isEmpty()) {
      return BadInputException.at("--webhook", () -> parse(schedule.getWebhook()));
    }
    // The prefix keeps the coordinator's other variables from its operators.
    if (!variable.matches("LOADCTL_WEBHOOK\\w{0,100}")) {
      throw new BadInputException(
          "--webhook-env", "the variable's name must begin with LOADCTL_WEBHOOK");
    }
    String url = environment.apply(variable);
    if (url == null) {
      throw new BadInputException("--webhook-env", variable + " is not set on the coordinator");
    }
    return BadInputException.at(variable, () -> parse(url));
  }

  /** What may be shown of the address. */
  static String shown(Schedule schedule) {
    if (schedule.getWebhook().isEmpty()) {
      return schedule.getWebhookEnv().isEmpty() ? "" : "$" + schedule.getWebhookEnv();
    }
    URI url = parse(schedule.getWebhook());
    return url.getScheme() + "://" + url.getRawAuthority() + HIDDEN_PATH;
  }

  /**
   * Sends the event if that is due. Returns how it ended, once it has: {@link #DELIVERED} or why
   * not.
   */
  Optional<String> deliver(
      String id, Schedule schedule, Supplier<ScheduleEvent> event, Instant now) {
    Attempt last = attempts.get(id);
    if (last != null) {
      if (!last.answer.isDone()) {
        return Optional.empty();
      }
      Answer answer = last.answer.join();
      if (!answer.retry || last.number == ATTEMPTS) {
        attempts.remove(id);
        return Optional.of(
            answer.retry ? answer.text + ", after " + ATTEMPTS + " attempts" : answer.text);
      }
      long waitS = Math.max(1L << (last.number - 1), answer.notBefore.toSeconds());
      if (now.isBefore(last.at.plusSeconds(Math.min(waitS, LONGEST_WAIT.toSeconds())))) {
        return Optional.empty();
      }
    }
    attempts.put(
        id, new Attempt(last == null ? 1 : last.number + 1, now, post(id, schedule, event.get())));
    return Optional.empty();
  }

  /** Forgets the events that are no longer wanted, or that another leader has dealt with. */
  void retain(Set<String> ids) {
    attempts.keySet().retainAll(ids);
  }

  private CompletableFuture<Answer> post(String id, Schedule schedule, ScheduleEvent event) {
    URI address;
    try {
      address = address(schedule);
    } catch (BadInputException e) {
      return CompletableFuture.completedFuture(new Answer(e.problem(), false, Duration.ZERO));
    }
    if (client == null) {
      client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(TIMEOUT)
              .build();
    }
    HttpRequest request =
        HttpRequest.newBuilder(address)
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .header("User-Agent", "loadctl")
            .header("Idempotency-Key", id)
            .POST(HttpRequest.BodyPublishers.ofString(ProtoJson.writeCompact(event)))
            .build();
    // The request's own timeout ends with the headers, and a body may never end.
    return client
        .sendAsync(request, HttpResponse.BodyHandlers.ofInputStream())
        .handle((response, failure) -> response == null ? failed(failure) : answered(response));
  }

  private static Answer answered(HttpResponse<InputStream> response) {
    try {
      response.body().close();
    } catch (IOException e) {
      // Only the status matters.
    }
    int status = response.statusCode();
    String retryAfter =
        response.headers().firstValue("Retry-After").filter(s -> s.matches("\\d{1,9}")).orElse("0");
    return new Answer(
        status / 100 == 2 ? DELIVERED : "HTTP " + status,
        status >= 500 || status == 408 || status == 429,
        Duration.ofSeconds(Long.parseLong(retryAfter)));
  }

  private static Answer failed(Throwable failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    String text =
        cause instanceof HttpTimeoutException
            ? "no answer in time"
            : cause instanceof ConnectException
                ? "cannot connect"
                : String.valueOf(cause.getMessage());
    return new Answer(text, true, Duration.ZERO);
  }

  private static URI parse(String text) {
    try {
      URI url = new URI(text.strip());
      if (url.getRawUserInfo() != null) {
        throw new BadInputException(
            "a user and password in the URL are not sent; put the secret in its path or query");
      }
      if (url.getHost() != null
          && url.getPort() <= 65_535
          && String.valueOf(url.getScheme()).matches("(?i)https?")) {
        return url;
      }
    } catch (URISyntaxException e) {
      // Its message would quote the URL.
    }
    throw new BadInputException("not an http:// or https:// URL");
  }
}
