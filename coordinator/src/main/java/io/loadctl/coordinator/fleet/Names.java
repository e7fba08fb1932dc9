package io.loadctl.coordinator.fleet;

import java.util.Comparator;

/** The order in which people expect agents' names. */
public final class Names {
  /** Puts node-2 before node-10. */
  public static final Comparator<String> ORDER =
      Comparator.comparing(Names::stem)
          .thenComparingInt(String::length)
          .thenComparing(Comparator.naturalOrder());

  private Names() {}

  private static String stem(String name) {
    int end = name.length();
    while (end > 0 && Character.isDigit(name.charAt(end - 1))) {
      end--;
    }
    return name.substring(0, end);
  }
}
