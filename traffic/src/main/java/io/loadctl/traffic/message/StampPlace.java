package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;
import java.util.Locale;

/** Where a stream's messages have their stamp. */
enum StampPlace {
  /** The run is not verified. */
  NOWHERE,
  END,
  START,
  FIELD,
  /** Where the pattern says, or else at the end. */
  PATTERN;

  private static final List<String> CHOSEN = List.of("end", "start", "field");

  /** What {@code --stamp-in} asks for. */
  static StampPlace asked(ContentSpec spec) {
    String name = spec.getStampIn().strip().toLowerCase(Locale.ROOT);
    if (!spec.getStampIn().isEmpty() && !CHOSEN.contains(name)) {
      throw new BadInputException(
          "--stamp-in", Suggestions.unknown("place", spec.getStampIn(), CHOSEN));
    }
    return name.isEmpty() ? PATTERN : valueOf(name.toUpperCase(Locale.ROOT));
  }
}
