package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Priority;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Compiles the values that an {@link Envelope} writes beside the message. A value is a step, so it
 * is written with no allocation, and has the same draws as in a syslog header.
 */
public final class RecordFields {
  private final Fields fields;
  private final Escape escape;

  /** A name, which needs no escaping, and the step that writes its value. */
  public record Field(String name, Step value) {}

  /**
   * Compiles for one thread.
   *
   * @param escape {@link Escape#JSON} for values in JSON strings, and otherwise {@link Escape#NONE}
   */
  public RecordFields(Fields fields, Escape escape) {
    this.fields = fields;
    this.escape = escape;
  }

  public Step host() {
    return compile("host", fields.hostOrMachine());
  }

  public Step tag() {
    return compile("tag", fields.tag());
  }

  /** The usual fields that {@code --resource} does not name, and then those of that flag. */
  public List<Field> resources(Field... usual) {
    return overrule(
        List.of(usual), fields.resources().stream().map(each -> field("resource ", each)).toList());
  }

  /**
   * The usual fields, a facility other than user, then those of {@code --pid}, {@code --msgid},
   * {@code --sd} and {@code --attribute}, and last the stamp of {@code --stamp-in field}. No name
   * occurs twice.
   */
  public List<Field> attributes(Field... usual) {
    List<Field> header = new ArrayList<>(List.of(usual));
    if (fields.setting().priorities().stream().anyMatch(RecordFields::hasChosenFacility)) {
      add(header, "facility", ByPriority.FACILITY);
    }
    add(header, "pid", fields.pid());
    add(header, "msgid", fields.msgid());
    for (Fields.Parameter parameter : fields.parameters()) {
      String name = parameter.key().replace('\\', '_');
      header.add(new Field(name, compile(parameter.key(), parameter.value())));
    }
    List<Field> given =
        fields.attributes().stream().map(each -> field("attribute ", each)).toList();
    List<Field> stamp = new ArrayList<>();
    add(stamp, Fields.STAMP_MEMBER, fields.stamp());
    return overrule(overrule(header, given), stamp);
  }

  /** Compiles any other element, such as a time or a level's name. The name decides its draws. */
  public Step compile(String name, Element element) {
    return element.compile(CompileContext.of(fields.setting(), name, escape));
  }

  private static boolean hasChosenFacility(int priority) {
    return Priority.of(priority).facility() != Facility.USER;
  }

  private Field field(String kind, Attribute attribute) {
    return new Field(attribute.name(), compile(kind + attribute.name(), attribute.value()));
  }

  private void add(List<Field> to, String name, @Nullable Element value) {
    if (value != null) {
      to.add(new Field(name, compile(name, value)));
    }
  }

  private static List<Field> overrule(List<Field> usual, List<Field> given) {
    List<Field> all = new ArrayList<>(usual);
    all.removeIf(field -> given.stream().anyMatch(each -> each.name.equals(field.name)));
    all.addAll(given);
    return List.copyOf(all);
  }
}
