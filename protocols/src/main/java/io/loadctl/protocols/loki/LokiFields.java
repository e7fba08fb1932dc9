package io.loadctl.protocols.loki;

import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import java.util.ArrayList;
import java.util.List;

/**
 * Which fields are labels, and which are structured metadata. {@code --resource} names all the
 * labels, so that it alone decides how many streams there are. Host, tag and level then move to the
 * metadata.
 */
final class LokiFields {
  private LokiFields() {}

  /** Escaped for a JSON string, which Loki's own syntax for labels reads in the same way. */
  static List<Field> labels(Fields fields) {
    RecordFields values = new RecordFields(fields, Escape.JSON);
    if (!fields.resources().isEmpty()) {
      return values.resources();
    }
    List<Field> labels = new ArrayList<>(List.of(new Field("job", Literal.of("loadctl"))));
    labels.addAll(usual(values));
    return labels;
  }

  static List<Field> metadata(Fields fields, Escape escape) {
    RecordFields values = new RecordFields(fields, escape);
    List<String> labels = labels(fields).stream().map(Field::name).toList();
    return values.attributes(
        usual(values).stream().filter(each -> !labels.contains(each.name())).toArray(Field[]::new));
  }

  private static List<Field> usual(RecordFields values) {
    return List.of(
        new Field("host", values.host()),
        new Field("service_name", values.tag()),
        new Field("level", values.compile("level", ByPriority.LEVEL)));
  }
}
