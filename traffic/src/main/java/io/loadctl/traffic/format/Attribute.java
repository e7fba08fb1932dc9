package io.loadctl.traffic.format;

import static io.loadctl.traffic.input.BadInputException.at;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Patterns;
import java.util.ArrayList;
import java.util.List;

/** A named value of {@code --resource} or {@code --attribute}. */
public record Attribute(String name, Element value) {
  private static final int MAX_COUNT = 256;

  /** Parses a flag's values, each {@code NAME=PATTERN}. */
  public static List<Attribute> parseAll(String flag, List<String> given, Patterns patterns) {
    if (given.size() > MAX_COUNT) {
      throw new BadInputException(flag, "the limit is " + MAX_COUNT + " names");
    }
    List<Attribute> all = new ArrayList<>();
    for (String text : given) {
      String name = nameOf(text);
      if (!name.matches("[!-~&&[^\"\\\\]]{1,128}")) {
        throw new BadInputException(
            flag,
            "\"%s\" is not NAME=PATTERN, like region=eu-1; NAME is up to 128 ASCII characters without space, \\ and \""
                .formatted(text));
      }
      if (all.stream().anyMatch(each -> each.name.equals(name))) {
        throw new BadInputException(flag, name + " is given twice");
      }
      String pattern = text.substring(name.length() + 1);
      all.add(new Attribute(name, at(flag, () -> at(name, () -> patterns.parse(pattern)))));
    }
    return List.copyOf(all);
  }

  /** The name in {@code NAME=PATTERN}; empty where there is none. */
  public static String nameOf(String text) {
    return text.substring(0, Math.max(0, text.indexOf('=')));
  }

  /** Refuses a {@code --resource} whose name is not one of the protocol's. */
  public static void requireKnownResources(ContentSpec content, String kind, List<String> known) {
    for (String resource : content.getResourcesList()) {
      if (!known.contains(nameOf(resource))) {
        throw new BadInputException(
            "--resource", Suggestions.unknown(kind, nameOf(resource), known));
      }
    }
  }
}
