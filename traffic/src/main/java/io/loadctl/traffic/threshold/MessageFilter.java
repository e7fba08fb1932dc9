package io.loadctl.traffic.threshold;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The messages that a rule is about, such as {@code {level=debug}}. What is null is left open. */
public record MessageFilter(
    @Nullable String place,
    @Nullable String stream,
    @Nullable Facility facility,
    @Nullable Level level) {
  public static final MessageFilter ALL = new MessageFilter(null, null, null, null);

  private static final List<String> KEYS = List.of("place", "stream", "facility", "level");

  /** Reads what stands between the braces. */
  static MessageFilter parse(String text) {
    Map<String, String> values = new HashMap<>();
    for (String pair : text.split(",", -1)) {
      String[] sides = pair.split("=", 2);
      if (sides.length != 2 || sides[1].isBlank()) {
        throw new BadInputException(
            "write the scope like {place=siem}, {stream=web}, {level=debug} or {facility=mail,level=err}");
      }
      String key = sides[0].strip().toLowerCase(Locale.ROOT);
      if (!KEYS.contains(key)) {
        throw new BadInputException(Suggestions.unknown("scope", key, KEYS));
      }
      if (values.put(key, sides[1].strip().replaceFirst("^\"(.*)\"$", "$1")) != null) {
        throw new BadInputException("a scope has one " + key + "; write a rule for each");
      }
    }
    String facility = values.get("facility");
    String level = values.get("level");
    return new MessageFilter(
        values.get("place"),
        values.get("stream"),
        facility == null ? null : Facility.parse(facility),
        level == null ? null : Level.parse(level));
  }

  public boolean isAll() {
    return equals(ALL);
  }

  /** Whether it takes only some of a stream's priorities. */
  public boolean isByPriority() {
    return facility != null || level != null;
  }

  /** The same messages, wherever they arrive. */
  public MessageFilter withoutPlace() {
    return new MessageFilter(null, stream, facility, level);
  }

  public boolean hasPlace(String name) {
    return place == null || place.equals(name);
  }

  public boolean hasStream(String name) {
    return stream == null || stream.equals(name);
  }

  /** Takes a priority as reports name it: {@code user.debug}. */
  public boolean hasPriority(String name) {
    return (facility == null || name.startsWith(facility.label() + "."))
        && (level == null || name.endsWith("." + level.label()));
  }

  @Override
  public String toString() {
    List<String> pairs = new ArrayList<>();
    if (place != null) {
      pairs.add("place=" + place);
    }
    if (stream != null) {
      pairs.add("stream=" + stream);
    }
    if (facility != null) {
      pairs.add("facility=" + facility.label());
    }
    if (level != null) {
      pairs.add("level=" + level.label());
    }
    return isAll() ? "" : "{" + String.join(",", pairs) + "}";
  }
}
