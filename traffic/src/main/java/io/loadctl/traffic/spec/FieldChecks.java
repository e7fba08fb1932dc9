package io.loadctl.traffic.spec;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;
import java.util.Locale;

/** Checks on fields, which a gRPC client can fill with values that no flag would give. */
final class FieldChecks {
  private FieldChecks() {}

  static void seconds(String where, double seconds, double least) {
    require(
        seconds >= least && seconds <= Durations.seconds(Durations.MAX),
        where,
        "it must be from " + Durations.format(Durations.ofSeconds(least)) + " to 3650d");
  }

  static void atMost(String where, long value, long limit) {
    require(
        value >= 0 && value <= limit, where, String.format(Locale.ROOT, "the limit is %,d", limit));
  }

  /** Passes an unset value too. */
  static void oneOf(String where, String value, String... known) {
    if (!value.isEmpty() && !List.of(known).contains(value)) {
      throw new BadInputException(where, Suggestions.unknown("value", value, List.of(known)));
    }
  }
}
