package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Stamped lines of one run, and the tally of those that an observer has taken in. */
public final class Arrivals {
  private final Tallies tallies = new Tallies(() -> 0, 0);
  private final Tally tally = tallies.observe("run", totals -> {}).tally();

  /** The lines with the sequences {@code [from, until)}. */
  public static String lines(int from, int until) {
    return IntStream.range(from, until)
        .mapToObj(sequence -> stamped("text ", "run", false, 0, sequence) + "\n")
        .collect(Collectors.joining());
  }

  /** The ASCII text with a stamp after it. */
  public static String stamped(
      String text, String runId, boolean marker, long dueNanos, long sequence) {
    byte[] line = Arrays.copyOf(text.getBytes(US_ASCII), text.length() + Stamps.BYTES);
    StampWriter writer = new StampWriter(runId, 0, false, false);
    writer.cover(line, 0, text.length(), line.length);
    writer.write(line, text.length(), marker, dueNanos, 0, sequence, -1);
    return new String(line, US_ASCII);
  }

  public Intake intake() {
    return tallies.intake();
  }

  public Delivery seen() {
    return tally.alone();
  }

  /** What an observation would tell the coordinator. */
  public static SightingTotals totals(PlaceObservation observation) {
    SightingTotals.Builder totals =
        observation.tally().reportChanges(true, sender -> {}, second -> {});
    observation.amend(totals);
    return totals.build();
  }
}
