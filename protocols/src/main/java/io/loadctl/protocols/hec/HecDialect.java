package io.loadctl.protocols.hec;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.traffic.format.Envelope;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Set;
import java.util.stream.IntStream;

/** The requests and answers of HEC, whose own codes are in the body of a response. */
final class HecDialect implements HttpDialect {
  /** Success, and the two warnings that a queue is nearly full. */
  private static final Set<Integer> ACCEPTED = Set.of(0, 24, 25);

  /** Bad data, no event, a blank event, bad fields: the events before the bad one are kept. */
  private static final Set<Integer> BAD_EVENT = Set.of(6, 12, 13, 15);

  private static final int BAD_INDEX = 7;

  @Override
  public String contentType() {
    return "application/json";
  }

  @Override
  public Envelope.Factory envelope() {
    return HecEnvelope::new;
  }

  /** The variable may hold the token alone. */
  @Override
  public void adjust(HttpHeaders headers) {
    String given = headers.get("Authorization");
    if (given != null && !given.contains(" ")) {
      headers.set("Authorization", "Splunk " + given);
    }
  }

  @Override
  public Answer judge(HttpReply reply, int records) {
    JsonNode json = reply.json();
    int code = json.path("code").asInt(-1);
    if (reply.isSuccess() && ACCEPTED.contains(code)) {
      return Answer.ACCEPTED;
    }
    String problem = reply.problem(json.path("text").asText(reply.text()));
    int status = reply.status();
    if (reply.isSuccess()) {
      return new Answer.Unknown(problem + "; that is not HEC's code for success");
    }
    if (status == 429 || status >= 500) {
      return reply.retry(problem, status != 429 && status != 503);
    }
    int bad = json.path("invalid-event-number").asInt(-1);
    if (BAD_EVENT.contains(code)) {
      return bad >= 0 && bad < records
          ? keptBefore(bad, records, problem)
          : new Answer.Unknown(problem);
    }
    // For this code Splunk gives 1 to the first event, so a higher number cannot be trusted.
    return code == BAD_INDEX && bad > 1 ? new Answer.Unknown(problem) : new Answer.Refused(problem);
  }

  private static Answer keptBefore(int bad, int records, String problem) {
    Answer refused = new Answer.Refused(problem);
    return new Answer.Each(
        IntStream.range(0, records).mapToObj(i -> i < bad ? Answer.ACCEPTED : refused).toList());
  }
}
