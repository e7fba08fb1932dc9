package io.loadctl.coordinator.export;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.loadctl.proto.v1.QueryRow;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A message's single values, named by their path in its JSON form, such as {@code totals.sent}. */
final class FlatFields {
  private FlatFields() {}

  /** The names that a message of this type can have. */
  static List<String> names(Descriptor type) {
    return type.getFields().stream()
        .filter(field -> !field.isRepeated())
        .flatMap(
            field ->
                field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                    ? names(field.getMessageType()).stream().map(n -> field.getName() + "." + n)
                    : Stream.of(field.getName()))
        .toList();
  }

  /** The values that are known. */
  static Map<String, String> flat(Message message) {
    Map<String, String> values = new LinkedHashMap<>();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.isRepeated() || (field.hasPresence() && !message.hasField(field))) {
        continue;
      }
      Object value = message.getField(field);
      if (value instanceof Message inner) {
        flat(inner).forEach((name, text) -> values.put(field.getName() + "." + name, text));
      } else if (!value.equals("")) {
        values.put(field.getName(), value instanceof Double n ? plain(n) : value.toString());
      }
    }
    return values;
  }

  /** The figures of a search load, such as {@code queries.needle.failed}. */
  static Map<String, String> ofQueries(List<QueryRow> queries) {
    Map<String, String> values = new LinkedHashMap<>();
    for (QueryRow query : queries) {
      flat(query)
          .forEach((name, text) -> values.put("queries." + query.getName() + "." + name, text));
    }
    return values;
  }

  /** A number with all its digits and no exponent. */
  static String plain(double number) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : "";
  }
}
