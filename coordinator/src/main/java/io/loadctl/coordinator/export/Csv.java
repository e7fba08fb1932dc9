package io.loadctl.coordinator.export;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;

/** Rows as CSV. The columns are the rows' plain fields, and what is unknown is an empty cell. */
final class Csv {
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+\\-@]|[\\t\\r\\n]");

  private Csv() {}

  static String of(Descriptor type, List<? extends Message> rows) {
    List<FieldDescriptor> columns =
        type.getFields().stream()
            .filter(field -> !field.isRepeated())
            .filter(field -> field.getJavaType() != FieldDescriptor.JavaType.MESSAGE)
            .toList();
    StringBuilder text = new StringBuilder();
    text.append(columns.stream().map(FieldDescriptor::getName).collect(joining(",", "", "\n")));
    for (Message row : rows) {
      text.append(
          columns.stream().map(column -> cell(row, column)).collect(joining(",", "", "\n")));
    }
    return text.toString();
  }

  /** A number with all its digits and no exponent. */
  static String plain(double number) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : "";
  }

  private static String cell(Message row, FieldDescriptor column) {
    if (column.hasPresence() && !row.hasField(column)) {
      return "";
    }
    Object value = row.getField(column);
    if (value instanceof String text) {
      // Quotes alone do not stop a spreadsheet from running a formula; a leading apostrophe does.
      String safe = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
      return '"' + safe.replace("\"", "\"\"") + '"';
    }
    return value instanceof Double number ? plain(number) : value.toString();
  }
}
