package io.loadctl.protocols.journald;

import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.HeaderSteps;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.syslog.Priority;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * journald's native protocol: a field on each line, and the text in the form that takes any byte.
 */
final class JournalLayout {
  private static final int MAX_NAME = 64;

  private JournalLayout() {}

  static Layout of(Fields fields) {
    HeaderSteps header = new HeaderSteps(fields);
    header.value("pri", new ByPriority(JournalLayout::priority), Escape.NONE);
    field(header, "SYSLOG_IDENTIFIER", "tag", fields.tag());
    field(header, "SYSLOG_PID", "pid", fields.pid());
    field(header, "SYSLOG_HOSTNAME", "host", fields.host());
    field(header, "SYSLOG_MSGID", "msgid", fields.msgid());
    for (Fields.Parameter parameter : fields.parameters()) {
      String name = "SD_" + parameter.key().toUpperCase(Locale.ROOT).replaceAll("\\W", "_");
      name = name.substring(0, Math.min(name.length(), MAX_NAME));
      field(header, name, parameter.key(), parameter.value());
    }
    field(header, "LOADCTL_RUN", "run", fields.runId().isEmpty() ? null : new Text(fields.runId()));
    field(header, "LOADCTL", "stamp", fields.stamp());
    return header.text("MESSAGE\n" + "\0".repeat(Long.BYTES)).around(Escape.NONE, "\n", true);
  }

  private static String priority(Priority of) {
    return "PRIORITY=" + of.level().code() + "\nSYSLOG_FACILITY=" + of.facility().code() + "\n";
  }

  private static void field(
      HeaderSteps header, String name, String field, @Nullable Element value) {
    if (value != null) {
      header.text(name + "=").value(field, value, Escape.LINE).text("\n");
    }
  }
}
