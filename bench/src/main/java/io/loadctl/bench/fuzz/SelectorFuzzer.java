package io.loadctl.bench.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.Cycle;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.syslog.PriorityMix;
import java.util.BitSet;

/** Any {@code --priority} is refused as bad input, or is a mix whose every priority gets sent. */
public final class SelectorFuzzer {
  private static final int LONGEST_WALKED = 1 << 14;

  private SelectorFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    Level[] levels = Level.values();
    Level upTo = levels[input.length % levels.length];
    PriorityMix mix;
    try {
      mix = PriorityMix.parse(new String(input, UTF_8), upTo);
    } catch (BadInputException refused) {
      return;
    }
    for (Priority priority : mix.priorities()) {
      if (priority.level().code() > upTo.code()) {
        throw new AssertionError(priority + " passed --up-to " + upTo.label());
      }
    }
    Cycle cycle = new Cycle(mix.weights(), 0);
    if (cycle.length() <= LONGEST_WALKED) {
      BitSet sent = new BitSet();
      for (int position = 0; position < cycle.length(); position++) {
        sent.set(cycle.optionAt(position));
      }
      if (sent.isEmpty() || sent.cardinality() != mix.priorities().size()) {
        throw new AssertionError("a round holds only " + sent + " of " + mix);
      }
    }
  }
}
