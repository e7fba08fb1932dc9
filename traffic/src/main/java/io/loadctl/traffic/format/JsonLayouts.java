package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two formats that are JSON objects. The text comes last, so that cutting keeps the rest. */
final class JsonLayouts {
  private static final TimeFormat SECONDS = new TimeFormat("%s.", 6, "");

  private JsonLayouts() {}

  /** GELF 1.1, whose additional fields are flat and begin with an underscore. */
  static Layout gelf(Fields fields) {
    HeaderSteps header = new HeaderSteps(fields).text("{\"version\":\"1.1\"");
    member(header, ",", "host", "host", header.host());
    header.text(",\"timestamp\":").time(SECONDS).text(",\"level\":");
    header.value("level", new ByPriority(p -> Integer.toString(p.level().code())), Escape.NONE);
    common(header, "_", fields);
    for (Fields.Parameter parameter : fields.parameters()) {
      String name = "_" + (parameter.id() + "_" + parameter.name()).replaceAll("[^\\w-]", "_");
      member(header, ",", name, parameter.key(), parameter.value());
    }
    return header.text(",\"short_message\":\"").around(Escape.JSON, "\"}", false);
  }

  static Layout json(Fields fields) {
    HeaderSteps header =
        new HeaderSteps(fields).text("{\"@timestamp\":\"").time(TimeFormat.RFC3339);
    member(header, "\",", "host", "host", header.host());
    member(header, ",", "level", "level", ByPriority.LEVEL);
    common(header, "", fields);
    List<String> ids = fields.parameters().stream().map(Fields.Parameter::id).distinct().toList();
    for (String id : ids) {
      header.text(id.equals(ids.get(0)) ? ",\"sd\":{\"" : ",\"");
      header.value("id", new Text(id), Escape.JSON);
      String separator = "\":{";
      for (Fields.Parameter parameter : fields.parameters()) {
        if (parameter.id().equals(id)) {
          member(header, separator, parameter.name(), parameter.key(), parameter.value());
          separator = ",";
        }
      }
      header.text("}");
    }
    header.text(ids.isEmpty() ? "" : "}");
    return header.text(",\"message\":\"").around(Escape.JSON, "\"}", false);
  }

  private static void common(HeaderSteps header, String prefix, Fields fields) {
    member(header, ",", prefix + "facility", "facility", ByPriority.FACILITY);
    member(header, ",", prefix + "tag", "tag", fields.tag());
    member(header, ",", prefix + "pid", "pid", fields.pid());
    member(header, ",", prefix + "msgid", "msgid", fields.msgid());
    if (!fields.runId().isEmpty()) {
      member(header, ",", prefix + Fields.RUN_MEMBER, "run", new Text(fields.runId()));
    }
  }

  private static void member(
      HeaderSteps header, String separator, String name, String field, @Nullable Element value) {
    if (value != null) {
      header.text(separator + "\"").value("name", new Text(name), Escape.JSON).text("\":\"");
      header.value(field, value, Escape.JSON).text("\"");
    }
  }
}
