package io.loadctl.cli.scenario;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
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

  public Node root() {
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
          .orElseThrow(
              () ->
                  new BadInputException(file.toString(), "it is empty; write lines of KEY: VALUE"));
    } catch (MarkedYamlEngineException e) {
      String line = e.getProblemMark().map(mark -> ", line " + (mark.getLine() + 1)).orElse("");
      String advice =
          e.getProblem().contains("TAB")
              ? "indent with spaces"
              : "check the indentation, and put a value in single quotes if it is a pattern, has \": \" in it, or begins with a sign such as * or @";
      throw new BadInputException(file + line, "not YAML (" + e.getProblem() + "); " + advice);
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
            file + event.getStartMark().map(mark -> ", line " + (mark.getLine() + 1)).orElse(""),
            "past the limit of " + (depth > MAX_DEPTH ? "8 levels of nesting" : "100 aliases"));
      }
    }
  }

  public List<NodeTuple> entries(Node node) {
    if (!(node instanceof MappingNode mapping)) {
      throw new BadInputException(where(node), "expected keys with values, such as rate: 1000");
    }
    Set<String> seen = new HashSet<>();
    for (NodeTuple entry : mapping.getValue()) {
      if (!seen.add(key(entry))) {
        throw new BadInputException(
            where(entry.getKeyNode()), key(entry) + " is given twice; keep one");
      }
    }
    return new ArrayList<>(mapping.getValue());
  }

  /** The entries of a map that stands for values. */
  List<NodeTuple> pairs(Node node) {
    List<NodeTuple> pairs = entries(node);
    if (((MappingNode) node).getFlowStyle() == FlowStyle.FLOW
        && pairs.stream().anyMatch(pair -> isMissing(pair.getValueNode()))) {
      throw new BadInputException(
          where(node),
          "expected names with values; put a value that begins with { in single quotes");
    }
    return pairs;
  }

  private static boolean isMissing(Node node) {
    return node instanceof ScalarNode scalar && scalar.isPlain() && scalar.getValue().isEmpty();
  }

  public String key(NodeTuple entry) {
    return text(entry.getKeyNode()).toLowerCase(Locale.ROOT);
  }

  /** With {@code ${NAME}} and {@code ${NAME:-default}} filled in; a value can add no keys. */
  public String text(Node node) {
    if (!(node instanceof ScalarNode scalar)) {
      throw new BadInputException(
          where(node),
          "expected one value; put it in single quotes if it begins with [ or {, or has \": \" in it");
    }
    if (isMissing(scalar)) {
      throw new BadInputException(
          where(node),
          "a value is missing; write one, in single quotes if it begins with #, ! or & or ends with a colon, or remove the key");
    }
    return VARIABLE
        .matcher(scalar.getValue())
        .replaceAll(found -> Matcher.quoteReplacement(variable(found, node)));
  }

  private String variable(MatchResult found, Node node) {
    if (found.group(1) == null) {
      return "${";
    }
    String value = environment.apply(found.group(1));
    if (found.group(2) != null && (value == null || value.isEmpty())) {
      return found.group(2);
    }
    if (value == null) {
      throw new BadInputException(
          where(node),
          "%1$s is not set; export it, or write ${%1$s:-default}".formatted(found.group(1)));
    }
    return value;
  }

  public String where(Node node) {
    return file + node.getStartMark().map(mark -> ", line " + (mark.getLine() + 1)).orElse("");
  }
}
