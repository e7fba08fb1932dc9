package io.loadctl.traffic.spec;

import io.loadctl.traffic.input.BadInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * A run as a scenario file or a request to the HTTP API describes it. What its top level says about
 * streams holds for each that does not say otherwise. It opens no file and reads no variable.
 */
public final class Scenario {
  public static final String FORMAT_VERSION = "1";

  private final Settings top = new Settings();
  private final Map<String, Settings> streams = new LinkedHashMap<>();
  private final UnaryOperator<String> paths;

  /** Reads the tree. {@code paths} turns a file's name as it is written into the one to open. */
  public Scenario(InputNode root, UnaryOperator<String> paths) {
    this.paths = paths;
    for (InputNode.Entry entry : root.entries()) {
      InputNode value = entry.value();
      switch (entry.name()) {
        case "streams" -> readStreams(value);
        case "version" -> {
          if (!value.text().equals(FORMAT_VERSION)) {
            throw new BadInputException(
                value.where(), "this release reads version 1; upgrade loadctl");
          }
        }
        default -> {
          // Keys that begin with x- hold anchors for use further down.
          if (!entry.name().startsWith("x-")) {
            add(top, key(entry), value);
          }
        }
      }
    }
  }

  public Settings top() {
    return top;
  }

  /** By name, each with what it inherits; one with no name where none is listed. */
  public Map<String, Settings> streams() {
    Map<String, Settings> whole = new LinkedHashMap<>();
    streams.forEach((name, own) -> whole.put(name, top.under(own)));
    return whole.isEmpty() ? Map.of("", top) : whole;
  }

  private void readStreams(InputNode node) {
    if (node.isList()) {
      node.items().forEach(stream -> readStream("stream-" + (streams.size() + 1), stream));
    } else {
      node.entries().forEach(entry -> readStream(entry.key().text(), entry.value()));
    }
  }

  private void readStream(String defaultName, InputNode node) {
    String name = defaultName;
    Settings settings = new Settings();
    for (InputNode.Entry entry : node.entries()) {
      SpecKey key = key(entry);
      if (key.name().equals("name")) {
        name = entry.value().text();
      } else if (key.isPerStream()) {
        add(settings, key, entry.value());
      } else {
        throw new BadInputException(
            entry.key().where(), key.name() + " holds for the whole run; move it to the top level");
      }
    }
    if (streams.put(name, settings) != null) {
      throw new BadInputException(
          node.where(), "two streams are named \"" + name + "\"; rename one");
    }
  }

  private static SpecKey key(InputNode.Entry entry) {
    String name = entry.key().text();
    return BadInputException.at(
        entry.key().where(), () -> SpecKeys.named(name, "streams", "version"));
  }

  private void add(Settings settings, SpecKey key, InputNode value) {
    for (InputNode item : key.isRepeatable() ? value.items() : List.of(value)) {
      if (key.isRepeatable() && item.isMap()) {
        for (InputNode.Entry pair : item.entries()) {
          // A map stands for NAME=VALUE. But to YAML, "- 10s..25s: refuse" is a map too.
          String name = pair.key().text();
          String between = key.label().contains("=") && !name.contains("=") ? "=" : ": ";
          String text = name + between + pair.value().text();
          settings.add(key, new Settings.Value(text, pair.key().where(key)));
        }
      } else {
        String text = key.namesFile() ? paths.apply(item.text()) : item.text();
        settings.add(key, new Settings.Value(text, item.where(key)));
      }
    }
  }
}
