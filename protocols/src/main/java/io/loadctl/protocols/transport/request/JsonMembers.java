package io.loadctl.protocols.transport.request;

import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Step;
import java.util.ArrayList;
import java.util.List;

/** Writes fields as the members of a JSON object. */
public final class JsonMembers {
  private JsonMembers() {}

  /** {@code "a":"x","b":"y"}, from fields that were compiled with JSON's escapes. */
  public static Step of(List<Field> fields) {
    List<Step> steps = new ArrayList<>();
    for (Field field : fields) {
      steps.add(Literal.of((steps.isEmpty() ? "\"" : ",\"") + field.name() + "\":\""));
      steps.add(field.value());
      steps.add(Literal.of("\""));
    }
    return Chain.of(steps);
  }
}
