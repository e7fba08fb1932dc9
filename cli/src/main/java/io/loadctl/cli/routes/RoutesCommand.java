package io.loadctl.cli.routes;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.proto.Versions;
import io.loadctl.traffic.routing.Dialect;
import io.loadctl.traffic.routing.Note;
import io.loadctl.traffic.routing.SyslogConf;
import io.loadctl.traffic.routing.SyslogRoute;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code loadctl routes}. */
@Command(
    name = "routes",
    description = "Say where a syslog.conf sends each facility and level.",
    footer = {
      "%nExamples:",
      "  loadctl routes /etc/rsyslog.conf",
      "  loadctl routes syslog.conf --dialect illumos-loghost --json"
    })
public final class RoutesCommand implements Runnable {
  @Spec private CommandSpec command = CommandSpec.create();

  @Parameters(paramLabel = "SYSLOG_CONF", description = "A syslog.conf or an rsyslog.conf.")
  private Path file = Path.of("");

  @Option(
      names = "--dialect",
      paramLabel = "DAEMON",
      description =
          "Read the file as rsyslog, illumos or illumos-loghost (where LOGHOST is defined) does. Default: rsyslog.")
  private String dialect = "";

  @Option(names = "--json", description = "Print the routes and the notes as JSON.")
  private boolean json;

  @Override
  public void run() {
    SyslogConf conf = SyslogConf.read(file, Dialect.parse(dialect));
    if (json) {
      command.commandLine().getOut().println(json(conf));
    } else {
      conf.routes().forEach(route -> command.commandLine().getOut().print(RouteText.of(route)));
    }
    command.commandLine().getOut().flush();
    conf.warnings().forEach(text -> command.commandLine().getErr().println("warning: " + text));
  }

  private static String json(SyslogConf conf) {
    ObjectNode root =
        JsonNodeFactory.instance.objectNode().put("format_version", Versions.REPORT_FORMAT);
    ArrayNode routes = root.putArray("routes");
    for (SyslogRoute route : conf.routes()) {
      ObjectNode row = routes.addObject().put("action", route.action());
      route.lines().forEach(row.putArray("lines")::add);
      ArrayNode priorities = row.putArray("priorities");
      route
          .levels()
          .forEach((name, levels) -> levels.forEach(l -> priorities.add(name + "." + l.label())));
    }
    ArrayNode notes = root.putArray("notes");
    for (Note note : conf.notes()) {
      ObjectNode row = notes.addObject().put("line", note.line());
      row.put("kind", note.kind().label()).put("text", note.text());
    }
    return root.toPrettyString();
  }
}
