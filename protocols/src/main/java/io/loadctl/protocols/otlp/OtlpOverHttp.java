package io.loadctl.protocols.otlp;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.Status;
import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.traffic.format.Envelope;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** OTLP/HTTP, with Protocol Buffers. */
final class OtlpOverHttp implements HttpDialect {
  @Override
  public String contentType() {
    return "application/x-protobuf";
  }

  @Override
  public Envelope.Factory envelope() {
    return OtlpEnvelope.FACTORY;
  }

  @Override
  public RequestEncoder encoder(int connection) {
    return new OtlpEncoder();
  }

  @Override
  public Answer judge(HttpReply reply, int records) {
    if (!reply.isSuccess()) {
      return refusal(reply.status(), reply.problem(reason(reply)), reply.retryAfter());
    }
    if (reply.hasType("html")) {
      return ExportResponse.UNREADABLE;
    }
    return reply.hasType("json") && reply.body().length > 0
        ? ExportResponse.judge(reply.json(), reply.quotes())
        : ExportResponse.judge(reply.body(), reply.quotes());
  }

  /** OTLP tries only these four again. Behind a failed gateway, the server may have stored them. */
  static Answer refusal(int status, String problem, @Nullable Duration pause) {
    return switch (status) {
      case 429, 503 -> new Answer.Retry(problem, pause, false);
      case 502, 504 -> new Answer.Retry(problem, pause, true);
      default -> status >= 500 ? new Answer.Unknown(problem) : new Answer.Refused(problem);
    };
  }

  private static String reason(HttpReply reply) {
    if (!reply.hasType("protobuf")) {
      return reply.json().path("message").asText(reply.text());
    }
    try {
      return Status.parseFrom(reply.body()).getMessage();
    } catch (InvalidProtocolBufferException e) {
      return "";
    }
  }
}
