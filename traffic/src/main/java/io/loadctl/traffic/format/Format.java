package io.loadctl.traffic.format;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.targets.Scheme;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The table of formats. */
public enum Format {
  RAW,
  RFC3164,
  RFC5424,
  GELF,
  JSON,
  ECS;

  public static Format parse(String name) {
    for (Format format : values()) {
      if (format.label().equalsIgnoreCase(name.strip())) {
        return format;
      }
    }
    List<String> labels = Arrays.stream(values()).map(Format::label).toList();
    throw new BadInputException(Suggestions.unknown("format", name, labels));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean isJson() {
    return this == GELF || this == JSON || this == ECS;
  }

  /** Whether {@code --stamp-in field} finds a field for the stamp on this kind of target. */
  public boolean hasStampField(Scheme scheme) {
    return isJson()
        || this == RFC5424
        || scheme == Scheme.JOURNALD
        || scheme.protocol().hasOwnFields();
  }

  /** Compiles the format for one thread and one kind of target. */
  public Layout layout(Fields fields, Scheme scheme, Framing framing) {
    return layout(fields, scheme, framing, false);
  }

  /** As the other, but {@code keepLineEnds} leaves a text's line ends as they are under lf. */
  public Layout layout(Fields all, Scheme scheme, Framing framing, boolean keepLineEnds) {
    Escape text = keepLineEnds && framing.escape() == Escape.LINE ? Escape.NONE : framing.escape();
    Fields fields = scheme.protocol().hasOwnFields() ? all.insideEnvelope() : all;
    if (scheme == Scheme.JOURNALD) {
      return JournalLayout.of(fields);
    }
    boolean local = scheme == Scheme.UNIX || scheme == Scheme.UNIXGRAM;
    return switch (this) {
      case RAW -> new HeaderSteps(fields).before(text);
      case RFC3164 -> SyslogLayouts.rfc3164(fields, local, text);
      case RFC5424 -> SyslogLayouts.rfc5424(fields, text);
      case GELF -> JsonLayouts.gelf(fields);
      case JSON -> JsonLayouts.json(fields);
      case ECS -> JsonLayouts.ecs(fields);
    };
  }
}
