package io.loadctl.proto.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.google.protobuf.Message;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes messages as JSON and reads them back. An optional field that is unset is absent. */
public final class ProtoJson {
  private static final JsonFactory FACTORY = new JsonFactory();

  private ProtoJson() {}

  /** Indented, for people and files. */
  public static String write(Message message) {
    return text(true, out -> write(message, out));
  }

  /** An indented array. */
  public static String write(List<? extends Message> messages) {
    return text(
        true,
        out -> {
          out.writeStartArray();
          for (Message message : messages) {
            write(message, out);
          }
          out.writeEndArray();
        });
  }

  /** As a value inside a larger document. */
  public static void write(Message message, JsonGenerator out) throws IOException {
    MessageEncoder.write(message, out);
  }

  /** On one line. */
  public static String writeCompact(Message message) {
    return text(false, out -> write(message, out));
  }

  /**
   * Fills a builder. Unknown names are ignored, so that a later release's report opens.
   *
   * @throws IOException saying what is wrong, and on which line
   */
  public static <B extends Message.Builder> B read(String json, B builder) throws IOException {
    try (JsonParser in = FACTORY.createParser(json)) {
      in.nextToken();
      MessageDecoder.read(in, builder);
      return builder;
    } catch (JsonProcessingException e) {
      String line = e.getLocation() == null ? "" : "line " + e.getLocation().getLineNr() + ": ";
      throw new IOException(line + e.getOriginalMessage(), e);
    }
  }

  private static String text(boolean indented, Body body) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      if (indented) {
        out.setPrettyPrinter(MessageEncoder.indentation());
      }
      body.write(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private interface Body {
    void write(JsonGenerator out) throws IOException;
  }
}
