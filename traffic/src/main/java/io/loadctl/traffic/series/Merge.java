package io.loadctl.traffic.series;

import java.util.Arrays;
import java.util.Locale;

/** How several samples become the one value of a row of the timeline. */
public enum Merge {
  MEAN,
  MAX,
  SUM;

  /** As reports spell it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Merge of(String word) {
    return Arrays.stream(values())
        .filter(merge -> merge.word().equals(word))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("a series merges by mean, max or sum"));
  }
}
