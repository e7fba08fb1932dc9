package io.loadctl.traffic.routing;

import io.loadctl.proto.v1.RouteRow;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.syslog.Priority;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** What a syslog.conf does with each priority. Once read, it is safe to share between threads. */
public final class SyslogConf {
  private static final int MAX_BYTES = 1 << 20;
  private static final Pattern IFDEF = Pattern.compile("(?i)[^#]*?\\bifdef\\(");

  private final String name;
  private final List<SyslogRoute> routes;
  private final List<Note> notes;

  private SyslogConf(String name, RoutingTable table) {
    this.name = name;
    this.routes = table.routes();
    this.notes = table.notes();
  }

  /** The file that a spec names, in the spec's dialect. */
  public static SyslogConf of(RunSpec spec, FileSource files) {
    Dialect dialect = Dialect.parse(spec.getSyslogDialect());
    String name = spec.getSyslogConf().getName();
    try {
      return parse(name, TextFiles.read(files.open(spec.getSyslogConf()), MAX_BYTES), dialect);
    } catch (IOException e) {
      throw new BadInputException(name, "cannot read it: " + TextFiles.reason(e));
    }
  }

  public static SyslogConf read(Path file, Dialect dialect) {
    return parse(file.toString(), TextFiles.read(file, MAX_BYTES), dialect);
  }

  /** The text has {@code \n} as its only line end; the name is for messages. */
  public static SyslogConf parse(String name, String text, Dialect dialect) {
    return BadInputException.at(name, () -> new SyslogConf(name, tabulate(text, dialect)));
  }

  private static RoutingTable tabulate(String text, Dialect dialect) {
    RoutingTable table = new RoutingTable();
    if (dialect == Dialect.RSYSLOG) {
      RsyslogRules.read(withoutIfdefs(text, table), table);
    } else {
      IllumosRules.read(M4.expand(text, dialect == Dialect.ILLUMOS_LOGHOST, table), table);
    }
    if (table.routes().isEmpty()) {
      throw new BadInputException(
          "no rule like \"mail.info /var/log/mail\" was found"
              + table.notes().stream().limit(5).map(n -> "\n  " + n).reduce("", String::concat));
    }
    return table;
  }

  /** An illumos file is still read when nobody named its dialect. */
  private static List<ConfLine> withoutIfdefs(String text, RoutingTable table) {
    List<ConfLine> lines = ConfLine.split(text);
    for (ConfLine line : lines) {
      if (IFDEF.matcher(line.text()).lookingAt()) {
        table.notModelled(
            line.number(),
            "rsyslog runs no m4; LOGHOST is taken as undefined. For illumos add --dialect illumos");
        return M4.expand(text, false, table);
      }
    }
    return lines;
  }

  /** In the order in which the file first names them. */
  public List<SyslogRoute> routes() {
    return routes;
  }

  public List<Note> notes() {
    return notes;
  }

  /** The notes as sentences that name the file. */
  public List<String> warnings() {
    return notes.stream().map(note -> name + ", " + note).toList();
  }

  /** What each action should have got, given the messages sent by "facility.level". */
  public List<RouteRow> expected(Map<String, Long> sent) {
    long[] counts = new long[Priority.COUNT];
    for (int value = 0; value < Priority.COUNT; value++) {
      counts[value] = sent.getOrDefault(Priority.of(value).toString(), 0L);
    }
    List<RouteRow> rows = new ArrayList<>();
    for (SyslogRoute route : routes) {
      long expected = 0;
      for (int value = 0; value < Priority.COUNT; value++) {
        expected += counts[value] * route.copies(Priority.of(value));
      }
      rows.add(RouteRow.newBuilder().setAction(route.action()).setExpected(expected).build());
    }
    return rows;
  }
}
