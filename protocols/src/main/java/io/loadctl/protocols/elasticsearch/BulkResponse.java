package io.loadctl.protocols.elasticsearch;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Picks each item's outcome from a bulk response as it streams by: {@code
 * {"errors":true,"items":[{"create":{"status":400,"error":{"type":"...","reason":"..."}}}]}}.
 */
final class BulkResponse implements HttpDialect.ResponseReader {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Answer UNLISTED =
      new Answer.Unknown("its bulk response does not list the message");
  private static final Answer HIDDEN =
      new Answer.Unknown("the URL's filter_path hides which documents it refused");

  // How deep each part lies.
  private static final int ROOT = 1;
  private static final int ITEMS = 2;
  private static final int RESULT = 4;
  private static final int ERROR = 5;

  private final HttpReply reply;
  private final int records;
  private final BulkFilter filter;
  private final JsonParser parser;
  private final List<Answer> answers;
  private boolean broken;
  private boolean complete;
  private @Nullable Boolean errors;
  private boolean inItems;

  // Of the item that is being read.
  private int status;
  private boolean hasError;
  private boolean inFailureStore;
  private String type = "";
  private String reason = "";

  BulkResponse(HttpReply reply, int records, BulkFilter filter) {
    this.reply = reply;
    this.records = records;
    this.filter = filter;
    this.answers = new ArrayList<>(records);
    try {
      parser = JSON.createNonBlockingByteArrayParser();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void read(ByteBuf content) {
    if (broken || complete) {
      return;
    }
    try {
      byte[] bytes = ByteBufUtil.getBytes(content);
      ((ByteArrayFeeder) parser.getNonBlockingInputFeeder()).feedInput(bytes, 0, bytes.length);
      for (JsonToken token = parser.nextToken();
          token != JsonToken.NOT_AVAILABLE && !complete;
          token = parser.nextToken()) {
        take(token, parser.getParsingContext());
      }
    } catch (IOException e) {
      // What was listed before this point still holds.
      broken = true;
    }
  }

  @Override
  public Answer end() {
    try {
      parser.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (Boolean.FALSE.equals(errors)) {
      Collections.replaceAll(answers, HIDDEN, Answer.ACCEPTED);
    }
    if (filter.isSet() && complete && answers.size() < records) {
      return filtered();
    }
    Answer rest = Boolean.FALSE.equals(errors) ? Answer.ACCEPTED : UNLISTED;
    answers.addAll(Collections.nCopies(records - answers.size(), rest));
    return new Answer.Each(answers);
  }

  /** The filter has dropped the items that it left empty, so only the number of errors is known. */
  private Answer filtered() {
    Optional<Answer> open = answers.stream().filter(Answer.Unknown.class::isInstance).findFirst();
    if (open.isPresent()) {
      return open.get();
    }
    List<Answer> refusals = answers.stream().filter(a -> !a.equals(Answer.ACCEPTED)).toList();
    if (!refusals.isEmpty()) {
      Answer first = refusals.get(0);
      String why =
          first instanceof Answer.Retry retry ? retry.reason() : ((Answer.Refused) first).reason();
      return new Answer.PartlyRefused(refusals.size(), why);
    }
    return Boolean.FALSE.equals(errors) || (errors == null && filter.keepsErrors())
        ? Answer.ACCEPTED
        : HIDDEN;
  }

  private void take(JsonToken token, JsonStreamContext context) throws IOException {
    int depth = context.getNestingDepth();
    if (token == JsonToken.END_OBJECT) {
      complete = depth == 0;
      if (inItems && depth == ITEMS) {
        endItem();
      }
    } else if (token == JsonToken.FIELD_NAME) {
      inItems = depth == ROOT ? parser.currentName().equals("items") : inItems;
      hasError |= inItems && depth == RESULT && parser.currentName().equals("error");
    } else if (token.isScalarValue() && context.inObject()) {
      value(token, depth, context);
    }
  }

  private void value(JsonToken token, int depth, JsonStreamContext context) throws IOException {
    String name = context.getCurrentName();
    if (depth == ROOT && name.equals("errors") && token.isBoolean()) {
      errors = parser.getBooleanValue();
    } else if (inItems && depth == RESULT) {
      switch (name) {
        case "status" -> status = parser.getValueAsInt();
        case "failure_store" -> inFailureStore = parser.getText().equals("used");
        case "error" -> {
          hasError = token != JsonToken.VALUE_NULL;
          reason = parser.getValueAsString("");
        }
        default -> {}
      }
    } else if (inItems && depth == ERROR && "error".equals(context.getParent().getCurrentName())) {
      type = name.equals("type") ? parser.getText() : type;
      reason = name.equals("reason") ? parser.getValueAsString("") : reason;
    }
  }

  private void endItem() {
    if (answers.size() < records) {
      answers.add(item());
    }
    status = 0;
    hasError = false;
    inFailureStore = false;
    type = "";
    reason = "";
  }

  private Answer item() {
    if (inFailureStore) {
      return new Answer.Refused(
          "it put the document in the failure store, and not in the data stream;"
              + " for an ECS mapping, use --format ecs");
    }
    if (status / 100 == 2) {
      return Answer.ACCEPTED;
    }
    if (status == 0 && !hasError && filter.isSet()) {
      return filter.keepsErrors() ? Answer.ACCEPTED : HIDDEN;
    }
    String kind = type.matches("\\w{1,64}") ? " " + type : "";
    String problem =
        "it refused the document" + (status == 0 ? "" : " with status " + status) + kind;
    String advice = reason.contains("[host]") ? "; --format ecs writes host.name" : "";
    return reply.plainRefusal(status, reply.quotes().quote(problem, reason) + advice);
  }
}
