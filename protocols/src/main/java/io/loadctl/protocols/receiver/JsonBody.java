package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Walks JSON within the sink's limits. Each method works on the value where the parser stands. */
public final class JsonBody {
  /** The parser keeps a string outside the budget, so it has a limit of its own. */
  private static final int MAX_STRING_CHARS = 4 << 20;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(RequestRefusal.MAX_DEPTH)
                  .maxStringLength(MAX_STRING_CHARS)
                  .build())
          .build();

  private final byte[] bytes;
  private final int start;
  private final JsonParser parser;

  /** Reads a value, and leaves the parser at its last token. */
  @FunctionalInterface
  public interface Step {
    void read() throws IOException;
  }

  /** The same for the value of an object's member. */
  @FunctionalInterface
  public interface MemberStep {
    void read(String name) throws IOException;
  }

  /** Reads one of the values that follow each other at the top level. */
  @FunctionalInterface
  public interface ValueStep {
    void read(JsonBody json) throws IOException;
  }

  private JsonBody(byte[] bytes, int start, JsonParser parser) {
    this.bytes = bytes;
    this.start = start;
    this.parser = parser;
  }

  /** Calls the step for each top-level value in {@code [from, to)}, and returns their number. */
  public static int read(byte[] bytes, int from, int to, ValueStep step) throws RequestRefusal {
    int start = afterByteOrderMark(bytes, from, to);
    try (JsonParser parser = JSON.createParser(bytes, start, to - start)) {
      JsonBody json = new JsonBody(bytes, start, parser);
      int values = 0;
      for (; parser.nextToken() != null; values++) {
        step.read(json);
      }
      return values;
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (StreamConstraintsException limit) {
      throw limit.getOriginalMessage().contains("nesting")
          ? RequestRefusal.tooDeep()
          : RequestRefusal.overLimit(413, "a JSON string, name or number is too long");
    } catch (IOException malformed) {
      throw RequestRefusal.malformed("a body is not valid JSON");
    }
  }

  /** As {@link #read}, but returns -1 where the sender is at fault, and not a limit of the sink. */
  public static int tryRead(byte[] bytes, int from, int to, ValueStep step) throws RequestRefusal {
    try {
      return read(bytes, from, to, step);
    } catch (RequestRefusal refusal) {
      if (refusal.isSinksOwn()) {
        throw refusal;
      }
      return -1;
    }
  }

  private static int afterByteOrderMark(byte[] bytes, int from, int to) {
    boolean marked =
        to - from >= 3
            && bytes[from] == (byte) 0xef
            && bytes[from + 1] == (byte) 0xbb
            && bytes[from + 2] == (byte) 0xbf;
    return marked ? from + 3 : from;
  }

  public static JsonGenerator writer(OutputStream out) throws IOException {
    return JSON.createGenerator(out);
  }

  public @Nullable JsonToken token() {
    return parser.currentToken();
  }

  public boolean isString() {
    return token() == JsonToken.VALUE_STRING;
  }

  /** Calls the step for each member. A null has none. */
  public void members(MemberStep step) throws IOException {
    if (opens(JsonToken.START_OBJECT, "an object")) {
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        step.read(name);
      }
    }
  }

  /** Calls the step for the member of this name, and skips the others. */
  public void member(String wanted, Step step) throws IOException {
    members(
        name -> {
          if (name.equals(wanted)) {
            step.read();
          } else {
            skip();
          }
        });
  }

  /** Calls the step for each element. A null has none. */
  public void elements(Step step) throws IOException {
    if (opens(JsonToken.START_ARRAY, "an array")) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        step.read();
      }
    }
  }

  /** Calls the step for each element of an array, or once for any other value. */
  public void oneOrMany(Step step) throws IOException {
    if (token() == JsonToken.START_ARRAY) {
      elements(step);
    } else {
      step.read();
    }
  }

  private boolean opens(JsonToken wanted, String what) throws RequestRefusal {
    if (token() != wanted && token() != JsonToken.VALUE_NULL) {
      throw RequestRefusal.malformed("the JSON has another value where " + what + " belongs");
    }
    return token() == wanted;
  }

  public void skip() throws IOException {
    parser.skipChildren();
  }

  public String string() throws IOException {
    if (!isString()) {
      throw RequestRefusal.malformed("the JSON has another value where a string belongs");
    }
    return parser.getText();
  }

  /** The bytes of a string in base64. */
  public byte[] binary() throws IOException {
    return parser.getBinaryValue();
  }

  /** Makes a string the record's text. Any other value becomes the text as it is written. */
  public void textInto(PendingRecords records) throws IOException {
    if (isString()) {
      byte[] text = string().getBytes(UTF_8);
      records.text(text, 0, text.length);
    } else {
      int from = valueStart();
      records.text(bytes, from, skipValue() - from);
    }
  }

  /** Makes every string in the value a field of the record. */
  public void fieldsInto(PendingRecords records) throws IOException {
    if (isString()) {
      byte[] text = string().getBytes(UTF_8);
      records.field(text, 0, text.length);
    } else if (token() == JsonToken.START_OBJECT) {
      members(name -> fieldsInto(records));
    } else if (token() == JsonToken.START_ARRAY) {
      elements(() -> fieldsInto(records));
    }
  }

  /** Makes the value a whole record: a string unescaped, and anything else as it is written. */
  public void recordInto(PendingRecords records) throws IOException {
    if (isString()) {
      textInto(records);
      records.endRecord();
    } else {
      int from = valueStart();
      records.unparsed(bytes, from, skipValue());
    }
  }

  private int valueStart() {
    return start + (int) parser.currentTokenLocation().getByteOffset();
  }

  /** Returns where the value ends. */
  private int skipValue() throws IOException {
    skip();
    return start + (int) parser.currentLocation().getByteOffset();
  }
}
