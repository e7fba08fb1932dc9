package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.Arrays;

/** Texts that end in a stamp of the run with the id {@code run}. */
public final class StampedTexts {
  private StampedTexts() {}

  public static String stamped(String text, int sequence) {
    byte[] line = Arrays.copyOf(text.getBytes(US_ASCII), text.length() + Stamps.BYTES);
    StampWriter writer = new StampWriter("run", 0, false, false);
    writer.cover(line, 0, text.length(), line.length);
    writer.write(line, text.length(), false, 0, 0, sequence, -1);
    return new String(line, US_ASCII);
  }
}
