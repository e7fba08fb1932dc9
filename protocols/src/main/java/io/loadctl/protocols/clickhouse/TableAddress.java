package io.loadctl.protocols.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.targets.Target;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A URL like {@code clickhouse+http://HOST/PREFIX/DATABASE.TABLE?columns=text:message,time:ts}.
 *
 * @param server up to the table's name, so with the prefix of a reverse proxy
 * @param namedColumns those that the URL names, if any
 */
record TableAddress(
    URI server, String database, String table, Map<ColumnRole, String> namedColumns) {
  static final String COLUMNS = "columns";

  private static final Pattern PATH = Pattern.compile("(.*/)([^/.]+)\\.([^/]+)/?");

  static TableAddress of(Target url) {
    Matcher path = PATH.matcher(url.pathWithoutQuery());
    if (!path.matches()) {
      throw new BadInputException(
          "%s needs a database and a table, like %s://%s/default.otel_logs"
              .formatted(url, url.scheme().label(), url.authority()));
    }
    String server = (url.scheme().usesTls() ? "https://" : "http://") + url.authority();
    String columns = url.query().get(COLUMNS);
    try {
      return new TableAddress(
          new URI(server + path.group(1)).parseServerAuthority(),
          decoded(path.group(2)),
          decoded(path.group(3)),
          columns == null ? Map.of() : parseColumns(columns));
    } catch (URISyntaxException e) {
      throw new BadInputException("\"" + url + "\" is not a URL: " + e.getReason());
    }
  }

  private static Map<ColumnRole, String> parseColumns(String list) {
    Map<ColumnRole, String> columns = new EnumMap<>(ColumnRole.class);
    for (String each : list.split(",", -1)) {
      String[] parts = each.split(":", 2);
      if (parts.length < 2 || parts[1].isEmpty()) {
        throw new BadInputException("write the columns like ?columns=text:message,time:timestamp");
      }
      ColumnRole role =
          Suggestions.find("kind of column", parts[0], ColumnRole.values(), ColumnRole::label);
      if (columns.put(role, decoded(parts[1])) != null) {
        throw new BadInputException("?columns names " + parts[0] + " twice");
      }
    }
    if (!columns.containsKey(ColumnRole.TEXT)) {
      throw new BadInputException("?columns needs the one for the text, like text:message");
    }
    return columns;
  }

  private static String decoded(String name) {
    try {
      return URLDecoder.decode(name.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("in a URL, write the % of \"" + name + "\" as %25");
    }
  }

  /** The columns that a target fills. */
  Map<ColumnRole, String> filledColumns() {
    Map<ColumnRole, String> usual = new EnumMap<>(ColumnRole.class);
    Arrays.stream(ColumnRole.values())
        .filter(role -> !role.inOtelLogs.isEmpty())
        .forEach(role -> usual.put(role, role.inOtelLogs));
    return namedColumns.isEmpty() ? usual : namedColumns;
  }

  String inSql() {
    return Sql.name(database) + "." + Sql.name(table);
  }
}
