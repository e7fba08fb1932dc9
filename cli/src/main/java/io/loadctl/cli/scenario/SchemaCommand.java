package io.loadctl.cli.scenario;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.traffic.spec.Scenario;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import io.loadctl.traffic.spec.Specs;
import java.util.List;
import picocli.CommandLine.Command;

/** Prints the JSON Schema of scenario files, made from the table of keys. */
@Command(
    name = "schema",
    description = "Print the JSON Schema of scenario files, for editors.",
    footer = {"%nExamples:", "  loadctl schema > scenario.schema.json"})
public final class SchemaCommand implements Runnable {
  @Override
  public void run() {
    System.out.println(schema().toPrettyString());
  }

  static ObjectNode schema() {
    ObjectNode schema = JsonNodeFactory.instance.objectNode();
    schema
        .put("$schema", "https://json-schema.org/draft/2020-12/schema")
        .put("title", "loadctl scenario");
    ObjectNode top = closedObject(schema);
    schema.putObject("patternProperties").put("^x-", true);
    ObjectNode definitions = schema.putObject("$defs");
    ObjectNode stream = closedObject(definitions.putObject("stream"));
    top.putObject("version").put("const", Integer.parseInt(Scenario.FORMAT_VERSION));
    ObjectNode streams = top.putObject("streams").put("maxItems", Specs.MAX_STREAMS);
    types(streams, List.of("array", "object"));
    streams.putObject("items").put("$ref", "#/$defs/stream");
    streams.putObject("additionalProperties").put("$ref", "#/$defs/stream");
    stream.putObject("name").put("type", "string");
    for (SpecKey key : SpecKeys.ALL) {
      types(definitions.putObject(key.name()).put("description", key.help()), types(key));
      for (String spelling : SpecKeys.spellings(key)) {
        top.putObject(spelling).put("$ref", "#/$defs/" + key.name());
        if (key.isPerStream()) {
          stream.set(spelling, top.get(spelling));
        }
      }
    }
    return schema;
  }

  /** Any value may be a string, because it may be {@code ${NAME}}. */
  private static List<String> types(SpecKey key) {
    return switch (key.kind()) {
      case SWITCH -> List.of("boolean", "string");
      case LIST, LABELS -> List.of("string", "array", "object");
      case COUNT, SEED, BYTES, AGENTS, INTERVAL -> List.of("integer", "string");
      case TEXT, PERCENT, RATE_PER_AGENT -> List.of("string", "number");
      case WORD, DURATION, RUN_TIME, FILE, RATE_TABLE -> List.of("string");
    };
  }

  private static void types(ObjectNode node, List<String> names) {
    ArrayNode types = node.putArray("type");
    names.forEach(types::add);
  }

  private static ObjectNode closedObject(ObjectNode node) {
    return node.put("type", "object").put("additionalProperties", false).putObject("properties");
  }
}
