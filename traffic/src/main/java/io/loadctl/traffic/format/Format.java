package io.loadctl.traffic.format;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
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
  JSON;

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
    return this == GELF || this == JSON;
  }

  /** Compiles the format for one thread and one kind of target. */
  public Layout layout(Fields fields, Scheme scheme, Framing framing) {
    if (scheme == Scheme.JOURNALD) {
      return JournalLayout.of(fields);
    }
    boolean local = scheme == Scheme.UNIX || scheme == Scheme.UNIXGRAM;
    return switch (this) {
      case RAW -> new HeaderSteps(fields).before(framing.escape());
      case RFC3164 -> SyslogLayouts.rfc3164(fields, local, framing.escape());
      case RFC5424 -> SyslogLayouts.rfc5424(fields, framing.escape());
      case GELF -> JsonLayouts.gelf(fields);
      case JSON -> JsonLayouts.json(fields);
    };
  }
}
