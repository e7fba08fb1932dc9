package io.loadctl.protocols.http;

import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.FailurePolicy;
import io.loadctl.traffic.targets.Batching;

/** One message on each line of the body: NDJSON, GELF or text. */
final class LinesDialect implements HttpDialect {
  private final String format;

  LinesDialect(String format) {
    this.format = format;
  }

  @Override
  public String contentType() {
    return switch (format) {
      case "gelf" -> "application/json";
      case "json", "ecs" -> "application/x-ndjson";
      default -> "text/plain; charset=utf-8";
    };
  }

  /** Unless bulk receiving is on, Graylog accepts a batch and keeps only its first message. */
  @Override
  public Batching batching(Batching usual) {
    return format.equals("gelf") ? usual.withMessages(1) : usual;
  }

  @Override
  public Answer judge(HttpReply reply, int records) {
    return reply.isSuccess()
        ? Answer.ACCEPTED
        : reply.plainRefusal(reply.status(), reply.problem(reply.text()));
  }

  @Override
  public FailurePolicy failurePolicy() {
    return FailurePolicy.FEW_RETRIES;
  }
}
