package io.loadctl.traffic.watch;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A metric's name and labels, as in Prometheus's text format: {@code queue_size{name="main"}}. */
public record SeriesName(String name, Map<String, String> labels) {
  private static final Pattern NAME = Pattern.compile("([A-Za-z_:][\\w:]*+)[ \\t]*+");
  private static final Pattern LABEL =
      Pattern.compile("\\s*+(\\w++)\\s*+=\\s*+\"((?:[^\"\\\\]++|\\\\.)*+)\"\\s*+,?");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");

  /** A name, and the text that follows it. */
  public record Parsed(SeriesName series, String rest) {}

  /** Empty if the text does not begin with one. */
  public static Optional<Parsed> parsePrefix(String text) {
    Matcher name = NAME.matcher(text);
    if (!name.lookingAt()) {
      return Optional.empty();
    }
    Map<String, String> labels = new TreeMap<>();
    int at = name.end();
    if (text.startsWith("{", at)) {
      Matcher label = LABEL.matcher(text);
      for (at++; label.region(at, text.length()).lookingAt(); at = label.end()) {
        labels.put(label.group(1), unescape(label.group(2)));
      }
      if (!text.startsWith("}", at++)) {
        return Optional.empty();
      }
    }
    return Optional.of(
        new Parsed(new SeriesName(name.group(1), labels), text.substring(at).strip()));
  }

  private static String unescape(String value) {
    return ESCAPE
        .matcher(value)
        .replaceAll(
            found -> found.group(1).equals("n") ? "\n" : Matcher.quoteReplacement(found.group(1)));
  }

  /** Whether the other has this name and at least these labels. */
  public boolean selects(SeriesName other) {
    return name.equals(other.name) && other.labels.entrySet().containsAll(labels.entrySet());
  }
}
