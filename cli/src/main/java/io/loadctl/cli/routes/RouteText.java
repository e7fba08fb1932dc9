package io.loadctl.cli.routes;

import io.loadctl.traffic.routing.SyslogRoute;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A route for people: its action, then one row for each set of levels that facilities share. */
final class RouteText {
  private static final List<String> FACILITIES =
      Arrays.stream(Facility.values()).map(Facility::label).toList();

  private RouteText() {}

  static String of(SyslogRoute route) {
    Map<List<Level>, List<String>> groups = new LinkedHashMap<>();
    route
        .levels()
        .forEach(
            (name, levels) ->
                groups.computeIfAbsent(levels, unused -> new ArrayList<>()).add(name));
    StringBuilder text = new StringBuilder(route.action().replaceAll("\\p{Cntrl}", "?"));
    text.append(route.lines().size() == 1 ? "  (line " : "  (lines ");
    text.append(route.lines().stream().map(String::valueOf).collect(Collectors.joining(", ")));
    text.append(groups.isEmpty() ? ")\n  nothing\n" : ")\n");
    groups.forEach(
        (levels, names) -> text.append("  %-18s %s\n".formatted(span(levels), facilities(names))));
    return text.toString();
  }

  private static String span(List<Level> levels) {
    Level first = levels.get(0);
    Level last = levels.get(levels.size() - 1);
    if (levels.size() == Level.values().length) {
      return "every level";
    }
    return levels.size() > 2 && last.code() - first.code() + 1 == levels.size()
        ? first.label() + " to " + last.label()
        : levels.stream().map(Level::label).collect(Collectors.joining(", "));
  }

  private static String facilities(List<String> names) {
    List<String> absent = FACILITIES.stream().filter(name -> !names.contains(name)).toList();
    if (absent.size() >= names.size()) {
      return String.join(", ", names);
    }
    return "every facility"
        + (absent.isEmpty() ? "" : " but " + String.join(", ", absent))
        + (names.contains("mark") ? "; mark" : "");
  }
}
