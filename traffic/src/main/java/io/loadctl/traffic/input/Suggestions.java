package io.loadctl.traffic.input;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Tells someone who mistyped a name which one they probably meant. */
public final class Suggestions {
  private static final int LONGEST_COMPARED = 64;

  private Suggestions() {}

  /** The value with this label, in any letter case. An unknown label is bad input. */
  public static <T> T find(String kind, String given, T[] values, Function<T, String> label) {
    List<String> labels = Arrays.stream(values).map(label).toList();
    int index = labels.indexOf(given.strip().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new BadInputException(unknown(kind, given, labels));
    }
    return values[index];
  }

  /** For example: {@code unknown format "rfc5242"; did you mean rfc5424?} */
  public static String unknown(String kind, String given, Collection<String> known) {
    String closest = closest(given, known);
    boolean close = distance(typed(given), closest) <= Math.max(2, closest.length() / 3);
    return close
        ? nearest(kind, given, known)
        : unknown(kind, given) + "use one of " + String.join(", ", known);
  }

  /** As {@link #unknown}, where the known names are too many to list. */
  public static String nearest(String kind, String given, Collection<String> known) {
    return unknown(kind, given) + "did you mean " + closest(given, known) + "?";
  }

  private static String unknown(String kind, String given) {
    return "unknown " + kind + " \"" + shown(given) + "\"; ";
  }

  private static String closest(String given, Collection<String> known) {
    String typed = typed(given);
    return known.stream().min(Comparator.comparingInt(name -> distance(typed, name))).orElse("");
  }

  private static String shown(String given) {
    return given.substring(0, Math.min(given.length(), LONGEST_COMPARED));
  }

  private static String typed(String given) {
    return shown(given).toLowerCase(Locale.ROOT);
  }

  private static int distance(String a, String b) {
    return LevenshteinDistance.getDefaultInstance().apply(a, b);
  }
}
