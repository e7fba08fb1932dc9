package io.loadctl.coordinator.export;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Rows as CSV. The columns are the rows' fields, and what is unknown is an empty cell. */
final class Csv {
  private static final Pattern PLAIN = Pattern.compile("-?\\d+(\\.\\d+)?|(\\w[\\w.-]*)?");
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+\\-@]|[\\t\\r\\n]");

  private Csv() {}

  static String of(Descriptor type, List<? extends Message> rows) {
    return of(FlatFields.names(type), rows.stream().map(FlatFields::flat).toList());
  }

  static String of(List<String> columns, List<Map<String, String>> rows) {
    StringBuilder text =
        new StringBuilder(columns.stream().map(Csv::cell).collect(joining(",", "", "\n")));
    for (Map<String, String> values : rows) {
      text.append(
          columns.stream()
              .map(column -> cell(values.getOrDefault(column, "")))
              .collect(joining(",", "", "\n")));
    }
    return text.toString();
  }

  private static String cell(String value) {
    if (PLAIN.matcher(value).matches()) {
      return value;
    }
    // Quotes alone do not stop a spreadsheet from running a formula; a leading apostrophe does.
    String safe = FORMULA.matcher(value).lookingAt() ? "'" + value : value;
    return '"' + safe.replace("\"", "\"\"") + '"';
  }
}
