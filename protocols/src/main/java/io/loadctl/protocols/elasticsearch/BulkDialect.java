package io.loadctl.protocols.elasticsearch;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.FailurePolicy;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.traffic.targets.Target;
import io.netty.buffer.ByteBuf;

/** The bulk API of Elasticsearch and OpenSearch: an action and a document for each message. */
public final class BulkDialect implements HttpDialect, RequestEncoder {
  private final byte[] action;
  private final BulkFilter filter;

  public BulkDialect(Target target) {
    // A data stream takes only "create", which on an index does the same as "index".
    boolean namesIndex = !target.pathWithoutQuery().matches("/_bulk/*");
    String line = namesIndex ? "{\"create\":{}}\n" : "{\"create\":{\"_index\":\"loadctl\"}}\n";
    action = line.getBytes(US_ASCII);
    filter = BulkFilter.of(target);
  }

  @Override
  public String contentType() {
    return "application/x-ndjson";
  }

  @Override
  public RequestEncoder encoder(int connection) {
    return this;
  }

  @Override
  public int expectedBytes(Records records) {
    return records.bytes() + records.count() * action.length;
  }

  @Override
  public void encode(Records records, ByteBuf body) {
    for (int record = 0; record < records.count(); record++) {
      records.copy(record, 0, body.writeBytes(action));
    }
  }

  @Override
  public ResponseReader reader(HttpReply reply, int records) {
    return reply.isSuccess()
        ? new BulkResponse(reply, records, filter)
        : HttpDialect.super.reader(reply, records);
  }

  /** Only a request that was refused as a whole comes here. */
  @Override
  public Answer judge(HttpReply reply, int records) {
    String reason = reply.json().path("error").path("reason").asText(reply.text());
    return reply.plainRefusal(reply.status(), reply.problem(reason));
  }

  @Override
  public FailurePolicy failurePolicy() {
    return FailurePolicy.FEW_RETRIES;
  }
}
