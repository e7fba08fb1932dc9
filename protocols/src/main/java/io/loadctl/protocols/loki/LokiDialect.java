package io.loadctl.protocols.loki;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.protocols.transport.request.RequestSettings;
import io.loadctl.traffic.format.Envelope;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The requests and answers of Loki's push API. */
final class LokiDialect implements HttpDialect {
  /** What Loki answers by default while a tenant's ingestion is blocked. */
  private static final int BLOCKED = 260;

  /** An ingester's count, for one stream. It has stored the stream's other entries. */
  private static final Pattern IGNORED =
      Pattern.compile("total ignored: (\\d{1,9}) out of (\\d{1,9})");

  /** The tenant's limit is the only one that Loki applies before it stores anything. */
  private static final Pattern TENANT_LIMIT = Pattern.compile("(?i)ingestion rate limit exceeded");

  private static final String LIMIT = "; that is a limit in its configuration";

  private final boolean protobuf;
  private final boolean labelsSender;
  private final int holder;
  private final int connections;

  LokiDialect(StreamSpec stream, int holder) {
    // Loki takes Protocol Buffers only in a snappy block.
    protobuf =
        RequestSettings.of(stream.getWire(), new LokiDescriptor()).compression().equals("snappy");
    labelsSender = stream.getContent().getResourcesCount() == 0;
    connections = Math.max(1, stream.getWire().getConnections());
    this.holder = holder;
  }

  @Override
  public String contentType() {
    return protobuf ? "application/x-protobuf" : "application/json";
  }

  @Override
  public Envelope.Factory envelope() {
    return protobuf ? ProtobufPush.ENVELOPE : JsonPush.ENVELOPE;
  }

  /** Each connection has streams of its own, as Loki limits the rate of each stream. */
  @Override
  public RequestEncoder encoder(int connection) {
    String sender = labelsSender ? holder + "-" + connection % connections : "";
    return protobuf ? new ProtobufPush(sender) : new JsonPush(sender);
  }

  @Override
  public Answer judge(HttpReply reply, int records) {
    int status = reply.status();
    if ((status == 200 || status == 204) && !reply.hasType("html")) {
      return Answer.ACCEPTED;
    }
    String text = reply.text();
    String problem = reply.problem(text) + (status == 429 ? LIMIT : "");
    Matcher ignored = IGNORED.matcher(text);
    if (ignored.find()) {
      // The count is for one stream, and errors in the request's other streams are not shown.
      int count = Integer.parseInt(ignored.group(1));
      return Integer.parseInt(ignored.group(2)) == records && count > 0
          ? new Answer.PartlyRefused(count, problem)
          : new Answer.Unknown(problem);
    }
    if (status == 429 || status >= 500) {
      return reply.retry(problem, !TENANT_LIMIT.matcher(text).find());
    }
    if (status == BLOCKED) {
      return new Answer.Refused(problem + "; Loki's ingestion is blocked");
    }
    // With 400, Loki has dropped the entries that are not valid, and stored the others. Our own
    // sink says when it has stored none.
    return reply.isSuccess()
            || (status == 400 && records > 1 && !text.startsWith(Reception.FAULT_REASON))
        ? new Answer.Unknown(problem)
        : new Answer.Refused(problem);
  }
}
