package io.loadctl.traffic.format;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.pattern.Escape;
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

  /** Whether it has a field for {@code --stamp-in field}. */
  public boolean hasStampField() {
    return isJson() || this == RFC5424;
  }

  public boolean isSyslog() {
    return this == RFC3164 || this == RFC5424;
  }

  /**
   * Compiles the format for one thread.
   *
   * @param local for a socket on the same host, where RFC 3164 has no host name
   * @param keepLineEnds leaves a text's line ends as they are under lf
   */
  public Layout layout(Fields fields, boolean local, Framing framing, boolean keepLineEnds) {
    Escape text = keepLineEnds && framing.escape() == Escape.LINE ? Escape.NONE : framing.escape();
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
