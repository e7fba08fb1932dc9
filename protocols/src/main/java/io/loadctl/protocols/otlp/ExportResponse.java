package io.loadctl.protocols.otlp;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Quotes;
import java.util.List;

/**
 * Reads an {@code ExportLogsServiceResponse}. Only the count of rejected records says whether the
 * success is partial: the Collector sends {@code partial_success} present and empty.
 */
final class ExportResponse {
  static final Answer UNREADABLE = new Answer.Unknown("its answer is not OTLP");

  private static final int PARTIAL_SUCCESS = 1;
  private static final int REJECTED_LOG_RECORDS = 1;
  private static final int ERROR_MESSAGE = 2;

  private ExportResponse() {}

  static Answer judge(byte[] protobuf, Quotes quotes) {
    try {
      UnknownFieldSet response = UnknownFieldSet.parseFrom(protobuf);
      UnknownFieldSet partial = UnknownFieldSet.parseFrom(bytes(response, PARTIAL_SUCCESS));
      List<Long> counts = partial.getField(REJECTED_LOG_RECORDS).getVarintList();
      long rejected = counts.isEmpty() ? 0 : counts.get(counts.size() - 1);
      return judge(rejected, bytes(partial, ERROR_MESSAGE).toStringUtf8(), quotes);
    } catch (InvalidProtocolBufferException e) {
      return UNREADABLE;
    }
  }

  /** Some servers answer in JSON, whatever they were sent. */
  static Answer judge(JsonNode json, Quotes quotes) {
    JsonNode partial = json.path("partialSuccess");
    return json.isObject()
        ? judge(
            partial.path("rejectedLogRecords").asLong(),
            partial.path("errorMessage").asText(),
            quotes)
        : UNREADABLE;
  }

  private static Answer judge(long rejected, String reason, Quotes quotes) {
    if (rejected <= 0) {
      return rejected == 0 ? Answer.ACCEPTED : UNREADABLE;
    }
    return new Answer.PartlyRefused(rejected, quotes.quote("it rejected log records", reason));
  }

  private static ByteString bytes(UnknownFieldSet message, int number) {
    List<ByteString> values = message.getField(number).getLengthDelimitedList();
    return values.isEmpty() ? ByteString.EMPTY : values.get(values.size() - 1);
  }
}
