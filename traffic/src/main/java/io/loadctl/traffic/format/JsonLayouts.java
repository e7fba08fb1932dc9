package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The formats that are JSON objects. The text comes last, so that cutting keeps the rest. */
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
    structuredData(header, fields);
    return header.text(",\"message\":\"").around(Escape.JSON, "\"}", false);
  }

  /** The Elastic Common Schema, in which {@code host} is an object. */
  static Layout ecs(Fields fields) {
    HeaderSteps header =
        new HeaderSteps(fields).text("{\"@timestamp\":\"").time(TimeFormat.RFC3339);
    header.text("\",\"ecs\":{\"version\":\"8.11.0\"}");
    member(header, ",\"host\":{", "name", "host", header.host());
    member(header, "},\"log\":{", "level", "level", ByPriority.LEVEL);
    member(header, ",\"syslog\":{\"facility\":{", "name", "facility", ByPriority.FACILITY);
    member(header, "},", "appname", "tag", fields.tag());
    member(header, ",", "procid", "pid", fields.pid());
    member(header, ",", "msgid", "msgid", fields.msgid());
    header.text("}}");
    added(header, "", fields);
    structuredData(header, fields);
    return header.text(",\"message\":\"").around(Escape.JSON, "\"}", false);
  }

  private static void structuredData(HeaderSteps header, Fields fields) {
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
  }

  private static void common(HeaderSteps header, String prefix, Fields fields) {
    member(header, ",", prefix + "facility", "facility", ByPriority.FACILITY);
    member(header, ",", prefix + "tag", "tag", fields.tag());
    member(header, ",", prefix + "pid", "pid", fields.pid());
    member(header, ",", prefix + "msgid", "msgid", fields.msgid());
    added(header, prefix, fields);
  }

  /** The user's attributes, and what loadctl adds of its own. */
  private static void added(HeaderSteps header, String prefix, Fields fields) {
    for (Attribute each : fields.attributes()) {
      member(header, ",", prefix + each.name(), "attribute " + each.name(), each.value());
    }
    if (!fields.runId().isEmpty()) {
      member(header, ",", prefix + Fields.RUN_MEMBER, "run", new Text(fields.runId()));
    }
    member(header, ",", prefix + Fields.STAMP_MEMBER, "stamp", fields.stamp());
  }

  private static void member(
      HeaderSteps header, String separator, String name, String field, @Nullable Element value) {
    if (value != null) {
      header.text(separator + "\"").value("name", new Text(name), Escape.JSON).text("\":\"");
      header.value(field, value, Escape.JSON).text("\"");
    }
  }
}
