package io.loadctl.coordinator.export;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.Message;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.spec.SpecText;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** What a run's page is drawn from: the report, with its spec in the words of the command line. */
public final class RunPage {
  private static final JsonFactory JSON = new JsonFactory();

  private RunPage() {}

  static String json(Message report, RunSpec spec, String coordinator) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      out.writeStartObject();
      out.writeFieldName("report");
      ProtoJson.write(report, out);
      out.writeStringField("command", SpecText.command(spec, coordinator));
      out.writeObjectFieldStart("settings");
      for (Map.Entry<String, String> setting : settings(spec).entrySet()) {
        out.writeStringField(setting.getKey(), setting.getValue());
      }
      out.writeEndObject();
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /**
   * Every key that is set. Where there are several streams, theirs begin with the stream's name.
   */
  public static Map<String, String> settings(RunSpec spec) {
    Map<String, String> settings = new LinkedHashMap<>();
    SpecText.ofRun(spec).forEach((key, values) -> settings.put(key, String.join(", ", values)));
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      String prefix = spec.getStreamsCount() > 1 ? spec.getStreams(stream).getName() + "." : "";
      SpecText.ofStream(spec, stream)
          .forEach((key, values) -> settings.put(prefix + key, String.join(", ", values)));
    }
    return settings;
  }
}
