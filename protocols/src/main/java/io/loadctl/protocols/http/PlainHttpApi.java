package io.loadctl.protocols.http;

import io.loadctl.protocols.elasticsearch.ElasticsearchApi;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.ForeignFormats;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.MessagePackBody;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.util.Map;

/**
 * Takes lines, JSON or MessagePack at any path, and leaves the paths of Elasticsearch to that API.
 */
final class PlainHttpApi implements IngestApi {
  private final ElasticsearchApi elasticsearch = new ElasticsearchApi();

  @Override
  public Answer take(Request request, BoundedBytes body, PendingRecords records)
      throws RequestRefusal {
    if (ElasticsearchApi.serves(request)) {
      return elasticsearch.take(request, body, records);
    }
    ForeignFormats.refuseUnreadable(
        body.array(), body.size(), "say so in the header Content-Encoding");
    if (request.contentType().endsWith("protobuf")) {
      throw ForeignFormats.unreadable(
          "a body is protobuf; listen with otlp+http:// or loki+http://");
    }
    if (request.contentType().endsWith("msgpack")
        || ForeignFormats.isMessagePack(body.array(), body.size())) {
      MessagePackBody.read(body.array(), 0, body.size(), records);
      return Answer.text(200, "");
    }
    boolean mayBeJson = request.isJson() || (body.size() > 0 && body.array()[0] == '[');
    if (!mayBeJson || !tookJson(body, records)) {
      records.lines(body.array(), body.size());
    }
    return Answer.text(200, "");
  }

  /** A line may begin with "[INFO]", and senders call all kinds of text JSON. */
  private static boolean tookJson(BoundedBytes body, PendingRecords records) throws RequestRefusal {
    JsonBody.ValueStep step = in -> in.oneOrMany(() -> in.recordInto(records));
    boolean taken = JsonBody.tryRead(body.array(), 0, body.size(), step) >= 0;
    if (!taken) {
      records.close();
    }
    return taken;
  }

  /** Elastic's client libraries refuse a server that does not send this. */
  @Override
  public Map<String, String> headers() {
    return Map.of("X-Elastic-Product", "Elasticsearch");
  }

  @Override
  public Answer refuse(Request request, int status, String reason) {
    return ElasticsearchApi.serves(request)
        ? elasticsearch.refuse(request, status, reason)
        : Answer.text(status, reason + "\n");
  }
}
