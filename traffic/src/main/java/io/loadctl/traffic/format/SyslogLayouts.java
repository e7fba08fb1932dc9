package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Sometimes;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.syslog.Headers;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.ArrayList;
import java.util.List;

/** The two syslog formats. */
final class SyslogLayouts {
  private static final Element PRI = new ByPriority(priority -> "<" + priority.value() + ">");

  private SyslogLayouts() {}

  /** {@code <13>Sep 30 09:05:01 host tag[pid]: text}; libc's local form has no host. */
  static Layout rfc3164(Fields fields, boolean local, Escape text) {
    HeaderSteps header =
        new HeaderSteps(fields).value("pri", PRI, Escape.NONE).time(TimeFormat.RFC3164);
    if (!local) {
      Element machine = new Text(Headers.shortHost(fields.setting().machine()));
      header
          .text(" ")
          .token("host", fields.host() == null ? machine : fields.host(), Headers.MAX_HOST);
    }
    header.text(" ").token("tag", fields.tag(), local ? Headers.MAX_HOST : Headers.MAX_TAG);
    if (fields.pid() instanceof Sometimes pid) {
      header.value("pid", pid.between('[', ']'), Escape.TOKEN);
    } else if (fields.pid() != null) {
      header.text("[").token("pid", fields.pid(), Headers.MAX_PROCID).text("]");
    }
    return header.text(": ").before(text);
  }

  /** {@code <13>1 TIME host app pid msgid [id name="value"] text}. */
  static Layout rfc5424(Fields fields, Escape text) {
    HeaderSteps header = new HeaderSteps(fields).value("pri", PRI, Escape.NONE);
    header.text("1 ").time(TimeFormat.RFC3339);
    header.text(" ").token("host", header.host(), Headers.MAX_HOST);
    header.text(" ").token("tag", fields.tag(), Headers.MAX_APP_NAME);
    header.text(" ").token("pid", fields.pid(), Headers.MAX_PROCID);
    header.text(" ").token("msgid", fields.msgid(), Headers.MAX_MSGID).text(" ");
    List<Fields.Parameter> parameters = new ArrayList<>(fields.parameters());
    if (!fields.runId().isEmpty()) {
      parameters.add(new Fields.Parameter(Fields.RUN_SD_ID, "run", new Text(fields.runId())));
    }
    if (fields.stamp() != null) {
      parameters.add(new Fields.Parameter(Fields.RUN_SD_ID, "stamp", fields.stamp()));
    }
    // An id may occur only once, so its parameters are gathered.
    for (String id : parameters.stream().map(Fields.Parameter::id).distinct().toList()) {
      header.text("[" + id);
      for (Fields.Parameter parameter : parameters) {
        if (parameter.id().equals(id)) {
          header.text(" " + parameter.name() + "=\"");
          header.value(parameter.key(), parameter.value(), Escape.PARAMETER).text("\"");
        }
      }
      header.text("]");
    }
    return header.text(parameters.isEmpty() ? "- " : " ").before(text);
  }
}
