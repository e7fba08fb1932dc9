package io.loadctl.protocols.elasticsearch;

import io.loadctl.protocols.elasticsearch.DocumentWrites.Outcome;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** As much of Elasticsearch as a shipper needs: {@code _bulk}, and the questions before it. */
public final class ElasticsearchApi implements IngestApi {
  private static final Pattern BULK = Pattern.compile(".*/_bulk/?");
  private static final Pattern DOCUMENT = Pattern.compile("/([^/]+)/_(doc|create)(?:/([^/]*))?");

  /** Templates, policies and pipelines, which shippers install. They are no logs. */
  private static final Pattern SETUP =
      Pattern.compile("/_((index_|component_)?template|ilm|ingest|data_stream|aliases)(/.*)?");

  private static final String ABOUT =
      """
      {"name":"loadctl","cluster_name":"loadctl","cluster_uuid":"loadctl",\
      "version":{"number":"8.19.0","build_flavor":"default"},"tagline":"You Know, for Search"}""";

  private final RecentIds ids = new RecentIds(RecentIds.SLOTS);

  public static boolean serves(Request request) {
    return request.isRead()
        || BULK.matcher(request.path()).matches()
        || DOCUMENT.matcher(request.path()).matches()
        || SETUP.matcher(request.path()).matches();
  }

  @Override
  public Answer take(Request request, BoundedBytes body, PendingRecords records)
      throws RequestRefusal {
    String path = request.path();
    if (request.isRead()) {
      return Answer.json(200, read(path));
    }
    try (DocumentWrites writes = new DocumentWrites(ids, records, body.budget())) {
      Answer answer = write(path, body, writes);
      writes.commit();
      return answer;
    }
  }

  private static Answer write(String path, BoundedBytes body, DocumentWrites writes)
      throws RequestRefusal {
    if (BULK.matcher(path).matches()) {
      String[] parts = path.split("/", -1);
      String index = parts.length < 3 || parts[1].equals("_bulk") ? "" : parts[1];
      return new BulkItems(index, writes).read(body);
    }
    Matcher document = DOCUMENT.matcher(path);
    if (!document.matches()) {
      return Answer.json(200, "{\"acknowledged\":true}");
    }
    boolean create = document.group(2).equals("create");
    String id = Objects.requireNonNullElse(document.group(3), "");
    Outcome outcome = writes.write(create, document.group(1), id, body.array(), 0, body.size());
    if (!outcome.problem.isEmpty()) {
      throw RequestRefusal.of(outcome.status, outcome.problem);
    }
    return Answer.json(outcome.status, "{\"_version\":1,\"result\":\"" + outcome.word + "\"}");
  }

  private static String read(String path) {
    return switch (path) {
      case "/" -> ABOUT;
      case "/_cluster/health" -> "{\"cluster_name\":\"loadctl\",\"status\":\"green\"}";
      case "/_license" -> "{\"license\":{\"status\":\"active\",\"type\":\"basic\"}}";
      default -> "{}";
    };
  }

  @Override
  public Answer refuse(Request request, int status, String reason) {
    String type =
        switch (status) {
          case 400 -> "illegal_argument_exception";
          case 401, 403 -> "security_exception";
          case 409 -> Outcome.CONFLICT.word;
          case 429 -> "es_rejected_execution_exception";
          default -> "exception";
        };
    return Answer.json(
        status,
        "{\"error\":{\"type\":\"%s\",\"reason\":\"%s\"},\"status\":%s}"
            .formatted(type, reason, status));
  }
}
