package io.loadctl.cli.logger;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The elements from {@code --sd-id} and {@code --sd-param}. The user escapes values; we check. */
final class StructuredData {
  private final Map<String, StringBuilder> elements = new LinkedHashMap<>();
  private @Nullable StringBuilder last;

  void addElement(String id) {
    if (!Pattern.matches(
        "timeQuality|origin|meta|[^\\[=\"@ \\p{Cntrl}]++@\\d++(?:\\.\\d++)*+", id)) {
      throw new LoggerException("invalid structured data ID: '" + id + "'");
    }
    last = new StringBuilder();
    if (elements.put(id, last) != null) {
      throw new LoggerException("structured data ID '" + id + "' is not unique");
    }
  }

  void addParameter(String parameter) {
    if (!Pattern.matches("[^=\"]++=\"(?:[^\"\\]\\\\]++|\\\\[\\[\\]\"\\\\])*+\"", parameter)) {
      throw new LoggerException("invalid structured data parameter: '" + parameter + "'");
    }
    if (last == null) {
      throw new LoggerException("--sd-id was not specified for --sd-param " + parameter);
    }
    last.append(' ').append(parameter);
  }

  /** The header's field. An element without parameters is left out. */
  String field(boolean timeQuality) {
    StringBuilder field = new StringBuilder();
    if (timeQuality && !elements.containsKey("timeQuality")) {
      // Java cannot ask the kernel whether its clock is synchronised, so this claims nothing.
      field.append("[timeQuality tzKnown=\"1\" isSynced=\"0\"]");
    }
    for (Map.Entry<String, StringBuilder> element : elements.entrySet()) {
      if (!element.getValue().isEmpty()) {
        field.append('[').append(element.getKey()).append(element.getValue()).append(']');
      }
    }
    return field.isEmpty() ? "-" : field.toString();
  }
}
