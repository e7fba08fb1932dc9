package io.loadctl.cli.scenario;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.spec.InputNode;
import io.loadctl.traffic.spec.SpecKey;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** A YAML file as nodes that know their lines. Every scalar stays the text that was written. */
public final class YamlFile {
  private static final int MAX_BYTES = 1 << 20;
  private static final int MAX_DEPTH = 8;
  private static final int MAX_ALIASES = 100;
  private static final Pattern VARIABLE =
      Pattern.compile("\\$\\$\\{|\\$\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");

  private final Path file;
  private final Function<String, @Nullable String> environment;

  public YamlFile(Path file, Function<String, @Nullable String> environment) {
    this.file = file;
    this.environment = environment;
  }

  public InputNode root() {
    String text = TextFiles.read(file, MAX_BYTES);
    LoadSettings settings =
        LoadSettings.builder()
            .setSchema(new CoreSchema())
            .setMaxAliasesForCollections(MAX_ALIASES)
            .build();
    try {
      checkLimits(settings, text);
      return new Compose(settings)
          .composeString(text)
          .map(Located::new)
          .orElseThrow(
              () ->
                  new BadInputException(file.toString(), "it is empty; write lines of KEY: VALUE"));
    } catch (MarkedYamlEngineException e) {
      String advice =
          e.getProblem().contains("TAB")
              ? "indent with spaces"
              : "check the indentation, and put a value in single quotes if it is a pattern, has \": \" in it, or begins with a sign such as * or @";
      throw new BadInputException(
          file + line(e.getProblemMark()), "not YAML (" + e.getProblem() + "); " + advice);
    } catch (YamlEngineException e) {
      throw new BadInputException(file.toString(), "not YAML (" + e.getMessage() + ")");
    }
  }

  /** On the events, because building the nodes recurses and expands merges. */
  private void checkLimits(LoadSettings settings, String text) {
    int depth = 0;
    int aliases = 0;
    for (Event event : new Parse(settings).parseString(text)) {
      switch (event.getEventId()) {
        case MappingStart, SequenceStart -> depth++;
        case MappingEnd, SequenceEnd -> depth--;
        case Alias -> aliases++;
        default -> {}
      }
      if (depth > MAX_DEPTH || aliases > MAX_ALIASES) {
        throw new BadInputException(
            file + line(event.getStartMark()),
            "past the limit of " + (depth > MAX_DEPTH ? "8 levels of nesting" : "100 aliases"));
      }
    }
  }

  private final class Located implements InputNode {
    private final Node node;

    Located(Node node) {
      this.node = node;
    }

    @Override
    public String where() {
      return file + line(node.getStartMark());
    }

    @Override
    public String where(SpecKey key) {
      return where() + ", " + key.name();
    }

    @Override
    public boolean isList() {
      return node instanceof SequenceNode;
    }

    @Override
    public boolean isMap() {
      return node instanceof MappingNode;
    }

    /** With {@code ${NAME}} and {@code ${NAME:-default}} filled in; a value can add no keys. */
    @Override
    public String text() {
      if (!(node instanceof ScalarNode scalar)) {
        throw new BadInputException(
            where(),
            "expected one value; put it in single quotes if it begins with [ or {, or has \": \" in it");
      }
      if (scalar.isPlain() && scalar.getValue().isEmpty()) {
        throw new BadInputException(
            where(),
            "a value is missing; write one, in single quotes if it begins with #, !, & or { or ends with a colon, or remove the key");
      }
      return VARIABLE
          .matcher(scalar.getValue())
          .replaceAll(found -> Matcher.quoteReplacement(variable(found, where())));
    }

    @Override
    public List<InputNode> items() {
      return node instanceof SequenceNode list
          ? list.getValue().stream().<InputNode>map(Located::new).toList()
          : List.of(this);
    }

    @Override
    public List<Entry> entries() {
      if (!(node instanceof MappingNode mapping)) {
        throw new BadInputException(where(), "expected keys with values, such as rate: 1000");
      }
      Map<String, Entry> entries = new LinkedHashMap<>();
      for (NodeTuple pair : mapping.getValue()) {
        Entry entry = new Entry(new Located(pair.getKeyNode()), new Located(pair.getValueNode()));
        if (entries.put(entry.name(), entry) != null) {
          throw new BadInputException(
              entry.key().where(), entry.name() + " is given twice; keep one");
        }
      }
      return List.copyOf(entries.values());
    }
  }

  private String variable(MatchResult found, String where) {
    if (found.group(1) == null) {
      return "${";
    }
    String value = environment.apply(found.group(1));
    if (found.group(2) != null && (value == null || value.isEmpty())) {
      return found.group(2);
    }
    if (value == null) {
      throw new BadInputException(
          where, "%1$s is not set; export it, or write ${%1$s:-default}".formatted(found.group(1)));
    }
    return value;
  }

  private static String line(Optional<Mark> place) {
    return place.map(mark -> ", line " + (mark.getLine() + 1)).orElse("");
  }
}
