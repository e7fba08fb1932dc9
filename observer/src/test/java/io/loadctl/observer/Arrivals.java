package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Stamped lines of one run, and the tally of those that an observer has taken in. */
public final class Arrivals {
  private final Tallies tallies = new Tallies(() -> 0, 0);
  private final Tally tally = tallies.watch("run", totals -> {}).tally();

  /** The lines with the sequences {@code [from, until)}. */
  public static String lines(int from, int until) {
    StampWriter writer = new StampWriter("run", 0, false, false);
    return IntStream.range(from, until)
        .mapToObj(
            sequence -> {
              byte[] line = Arrays.copyOf("text ".getBytes(US_ASCII), 5 + Stamps.BYTES);
              writer.write(line, 0, 5, 0, 0, sequence);
              return new String(line, US_ASCII) + "\n";
            })
        .collect(Collectors.joining());
  }

  public Intake intake() {
    return tallies.intake();
  }

  public Delivery seen() {
    return tally.alone();
  }
}
