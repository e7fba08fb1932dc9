package io.loadctl.protocols.hec;

import com.fasterxml.jackson.core.JsonToken;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;

/** Splunk's HTTP Event Collector, with indexer acknowledgement off. It takes any token. */
record HecApi(String path) implements IngestApi {
  private static final String ROOT = "/services/collector";

  @Override
  public Answer take(Request request, BoundedBytes body, PendingRecords records)
      throws RequestRefusal {
    int root = request.path().indexOf(ROOT);
    if (root < 0 && !request.path().equals(path)) {
      throw RequestRefusal.of(404, "the path must begin with " + ROOT);
    }
    String endpoint = root < 0 ? "" : request.path().substring(root + ROOT.length());
    if (endpoint.startsWith("/health")) {
      return answer(200, 17, "HEC is healthy", "");
    }
    if (request.method().equals("OPTIONS")) {
      // Docker's logging driver checks the address so before it starts a container.
      return Answer.text(200, "");
    }
    request.requirePost();
    if (endpoint.startsWith("/ack")) {
      return answer(400, 14, "ACK is disabled", "");
    }
    if (body.size() == 0) {
      return answer(400, 5, "No data", "").withProblem("a request has no data");
    }
    if (endpoint.startsWith("/raw")) {
      records.lines(body.array(), body.size());
      return answer(200, 0, "Success", "");
    }
    return new Events(records).read(body);
  }

  @Override
  public Answer refuse(Request request, int status, String reason) {
    int code =
        switch (status) {
          case 400 -> 6;
          case 401 -> 2;
          case 403 -> 4;
          case 429, 503 -> 9;
          case 500 -> 8;
          default -> status;
        };
    // Without the number of the first bad event, a sender cannot tell that none was kept.
    return answer(status, code, reason, status == 400 ? ",\"invalid-event-number\":0" : "");
  }

  private static Answer answer(int status, int code, String text, String more) {
    return Answer.json(status, "{\"text\":\"" + text + "\",\"code\":" + code + more + "}");
  }

  /** The events of one request. Those before a bad one are kept, and the answer names it. */
  private static final class Events {
    private final PendingRecords records;
    private int taken;
    private boolean hasEvent;
    private int errorCode = 6;
    private String error = "Invalid data format";

    Events(PendingRecords records) {
      this.records = records;
    }

    Answer read(BoundedBytes body) throws RequestRefusal {
      try {
        JsonBody.read(body.array(), 0, body.size(), in -> in.oneOrMany(() -> event(in)));
        return answer(200, 0, "Success", "");
      } catch (RequestRefusal refusal) {
        if (refusal.isSinksOwn()) {
          throw refusal;
        }
        return answer(400, errorCode, error, ",\"invalid-event-number\":" + taken)
            .withProblem(refusal.reason());
      }
    }

    private void event(JsonBody in) throws IOException {
      hasEvent = false;
      in.members(
          name -> {
            switch (name) {
              case "event" -> text(in);
              case "fields" -> in.fieldsInto(records);
              default -> in.skip();
            }
          });
      if (!hasEvent) {
        throw bad(12, "Event field is required");
      }
      records.endRecord();
      taken++;
    }

    private void text(JsonBody in) throws IOException {
      if (in.token() == JsonToken.VALUE_NULL || (in.isString() && in.string().isEmpty())) {
        throw bad(13, "Event field cannot be blank");
      }
      hasEvent = true;
      in.textInto(records);
    }

    private RequestRefusal bad(int code, String text) {
      errorCode = code;
      error = text;
      return RequestRefusal.malformed("an event's member named event is missing or blank");
    }
  }
}
