package io.loadctl.cli.scenario;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * A scenario file. What its top level says about streams holds for each that does not say
 * otherwise.
 */
public final class Scenario {
  static final String FORMAT_VERSION = "1";

  private final Settings top = new Settings();
  private final Map<String, Settings> streams = new LinkedHashMap<>();
  private final YamlFile yaml;
  private final Path file;

  private Scenario(Path file, Function<String, @Nullable String> environment) {
    this.file = file;
    this.yaml = new YamlFile(file, environment);
  }

  public static Scenario read(Path file, Function<String, @Nullable String> environment) {
    Scenario scenario = new Scenario(file, environment);
    scenario.readTop();
    return scenario;
  }

  /** Whether the file is a scenario, whatever its variables hold. */
  public static boolean isOne(Path file) {
    try {
      read(file, variable -> FORMAT_VERSION);
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  public Settings top() {
    return top;
  }

  /** By name; one with no name where the file lists none. */
  public Map<String, Settings> streams() {
    return streams.isEmpty() ? Map.of("", new Settings()) : streams;
  }

  private void readTop() {
    for (NodeTuple entry : yaml.entries(yaml.root())) {
      Node value = entry.getValueNode();
      switch (yaml.key(entry)) {
        case "streams" -> readStreams(value);
        case "version" -> {
          if (!yaml.text(value).equals(FORMAT_VERSION)) {
            throw new BadInputException(
                yaml.where(value), "this release reads version 1; upgrade loadctl");
          }
        }
        default -> {
          // Keys that begin with x- hold anchors for use further down.
          if (!yaml.key(entry).startsWith("x-")) {
            add(top, key(entry), entry);
          }
        }
      }
    }
  }

  private void readStreams(Node node) {
    if (node instanceof SequenceNode list) {
      list.getValue().forEach(stream -> readStream("stream-" + (streams.size() + 1), stream));
    } else {
      yaml.entries(node)
          .forEach(entry -> readStream(yaml.text(entry.getKeyNode()), entry.getValueNode()));
    }
  }

  private void readStream(String defaultName, Node node) {
    String name = defaultName;
    Settings settings = new Settings();
    for (NodeTuple entry : yaml.entries(node)) {
      SpecKey key = key(entry);
      if (key.name().equals("name")) {
        name = yaml.text(entry.getValueNode());
      } else if (key.isPerStream()) {
        add(settings, key, entry);
      } else {
        throw new BadInputException(
            yaml.where(entry.getKeyNode()),
            key.name() + " holds for the whole run; move it to the top level");
      }
    }
    if (streams.put(name, settings) != null) {
      throw new BadInputException(
          yaml.where(node), "two streams are named \"" + name + "\"; rename one");
    }
  }

  private SpecKey key(NodeTuple entry) {
    String name = yaml.text(entry.getKeyNode());
    return BadInputException.at(
        yaml.where(entry.getKeyNode()), () -> SpecKeys.named(name, "streams", "version"));
  }

  /** Whether the key's values are written NAME=VALUE, so that a map can stand for them. */
  static boolean takesPairs(SpecKey key) {
    return key.kind() == SpecKey.Kind.LABELS || (key.isRepeatable() && key.label().contains("="));
  }

  private void add(Settings settings, SpecKey key, NodeTuple entry) {
    Node value = entry.getValueNode();
    List<Node> items =
        key.isRepeatable() && value instanceof SequenceNode list ? list.getValue() : List.of(value);
    for (Node item : items) {
      if (key.isRepeatable() && item instanceof MappingNode) {
        // To YAML, "- 10s..25s: refuse" is a map with one entry.
        String separator = takesPairs(key) ? "=" : ": ";
        for (NodeTuple pair : yaml.pairs(item)) {
          String name = yaml.text(pair.getKeyNode());
          String between = name.contains("=") ? ": " : separator;
          add(settings, key, pair.getKeyNode(), name + between + yaml.text(pair.getValueNode()));
        }
      } else {
        String text = yaml.text(item);
        add(settings, key, item, key.namesFile() ? besideScenario(text) : text);
      }
    }
  }

  private void add(Settings settings, SpecKey key, Node node, String text) {
    settings.add(key, new Settings.Value(text, yaml.where(node) + ", " + key.name()));
  }

  private String besideScenario(String path) {
    boolean piped = !Files.isRegularFile(file) || file.startsWith("/dev/stdin");
    return piped || path.equals("-") ? path : file.resolveSibling(path).toString();
  }
}
