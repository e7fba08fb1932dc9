package io.loadctl.traffic.message;

import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.pattern.Cycle;
import io.loadctl.traffic.replay.KeptHeaders;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.syslog.PriorityMix;
import org.jspecify.annotations.Nullable;

/** Gives each index its priority, so that every round of the mix has its exact counts. */
final class PriorityCycle {
  private final int[] values;
  private final Cycle cycle;
  private final long salt;
  private final @Nullable KeptHeaders kept;

  PriorityCycle(PriorityMix mix, @Nullable KeptHeaders kept, long salt) {
    this.kept = kept;
    this.values = mix.priorities().stream().mapToInt(Priority::value).toArray();
    this.cycle = new Cycle(mix.weights(), salt);
    this.salt = salt;
  }

  int at(long index) {
    return kept == null ? ofMix(index) : kept.priority(index, ofMix(index));
  }

  private int ofMix(long index) {
    return values.length == 1
        ? values[0]
        : values[cycle.optionAt(Dice.walk(salt, index, cycle.length()))];
  }

  /** The PRI that a text begins with, or {@link MessageWriter#NO_PRIORITY}. */
  static int written(byte[] text, int start, int end) {
    if (text[start] != '<') {
      return MessageWriter.NO_PRIORITY;
    }
    int value = 0;
    int at = start + 1;
    for (; at < end && at < start + 4 && text[at] >= '0' && text[at] <= '9'; at++) {
      value = value * 10 + text[at] - '0';
    }
    boolean whole = at > start + 1 && at < end && text[at] == '>' && value < Priority.COUNT;
    return whole ? value : MessageWriter.NO_PRIORITY;
  }
}
