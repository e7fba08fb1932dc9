package io.loadctl.agent.transport.http;

import io.loadctl.agent.transport.request.Answer;
import io.loadctl.traffic.targets.Batching;

/** One message on each line of the body: NDJSON, GELF or text. */
final class LinesProtocol implements HttpProtocol {
  private final String format;

  LinesProtocol(String format) {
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
        : refusal(reply, reply.status(), reply.problem(reply.text()));
  }

  /**
   * Only 429 and 503 say that nothing was stored and that a retry may help. Any other 5xx can come
   * after the request was stored, as when a gateway stops waiting.
   */
  static Answer refusal(HttpReply reply, int status, String problem) {
    if (status == 429 || status == 503) {
      return reply.retry(problem, false);
    }
    return status >= 500 ? new Answer.Unknown(problem) : new Answer.Refused(problem);
  }
}
