package io.loadctl.protocols.clickhouse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where in a table stamps and times are.
 *
 * @param values SQL for the text, and then for each other value that may hold a stamp
 * @param time the name of the column by which a search can leave out old rows
 */
record SearchedColumns(List<String> values, Optional<String> time) {
  private static final String ANY = "*";

  /** Texts, then the stamp's own field, then the attributes of the Collector and of SigNoz. */
  private static final List<String> USUAL =
      List.of(
          "Body",
          "body",
          "message",
          "Message",
          "msg",
          "log",
          "loadctl",
          "LogAttributes",
          "attributes_string");

  /** Some of the Collector's tables have both of the first two, and are sorted by the first. */
  private static final List<String> USUAL_TIMES =
      List.of("TimestampTime", "Timestamp", "timestamp", "time");

  /**
   * Chooses among a table's columns. No value is chosen if the table has none of them.
   *
   * @param types by the columns' names, in the table's order
   * @param field {@code --search-field}
   */
  static SearchedColumns of(Map<String, String> types, TableAddress address, String field) {
    Map<ColumnRole, String> named = address.namedColumns();
    Stream<String> usual =
        named.isEmpty()
            ? USUAL.stream()
            : Stream.of(ColumnRole.TEXT, ColumnRole.ATTRIBUTES).map(named::get);
    Stream<String> names =
        switch (field) {
          case "" -> usual;
          case ANY -> Stream.concat(usual, types.keySet().stream());
          default -> Stream.of(field);
        };
    Stream<String> times =
        named.isEmpty() ? USUAL_TIMES.stream() : Stream.ofNullable(named.get(ColumnRole.TIME));
    return new SearchedColumns(
        names
            .filter(types::containsKey)
            .distinct()
            .map(name -> asText(name, types.getOrDefault(name, "")))
            .toList(),
        times.filter(name -> types.getOrDefault(name, "").startsWith("DateTime")).findFirst());
  }

  private static String asText(String name, String type) {
    String column = Sql.name(name);
    if (type.startsWith("Map(")) {
      return "arrayStringConcat(arrayMap(loadctl_each -> toString(loadctl_each), mapValues(%s)), '\\n')"
          .formatted(column);
    }
    return "ifNull(toString(%s), '')"
        .formatted(type.startsWith("JSON") ? column + ".loadctl" : column);
  }
}
