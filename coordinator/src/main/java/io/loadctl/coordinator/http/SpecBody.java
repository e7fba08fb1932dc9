package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads a spec from a JSON object with a scenario's keys. It can name none of this host's files.
 */
final class SpecBody {
  private static final String STREAMS = "streams";

  private SpecBody() {}

  static RunSpec read(ObjectNode body) {
    Settings shared = settings(body, STREAMS);
    if (!body.has(STREAMS)) {
      return shared.toSpec(Settings.Files.NONE);
    }
    if (!body.path(STREAMS).isArray()) {
      throw new BadInputException(STREAMS, "expected an array of objects");
    }
    Map<String, Settings> streams = new LinkedHashMap<>();
    for (JsonNode stream : body.path(STREAMS)) {
      String name = stream.path("name").asText();
      if (name.isEmpty() || streams.containsKey(name)) {
        throw new BadInputException(STREAMS, "give each stream its own name");
      }
      streams.put(name, shared.under(BadInputException.at("stream " + name, () -> own(stream))));
    }
    return shared.toSpec(streams, Settings.Files.NONE);
  }

  /** A run that is started over HTTP is detached, so nobody would listen or sample for it. */
  static void refuseWhatNeedsAClient(RunSpec spec) {
    WatchTarget.refuseLocal(spec.getWatchList());
    Place.refuseClientOnly(spec.getVerifyList());
  }

  /** A single value as it would be typed. */
  static String text(String where, JsonNode value) {
    if (!value.isValueNode() || value.isNull()) {
      throw new BadInputException(where, "expected text, a number, true or false");
    }
    boolean fraction = value.isFloatingPointNumber() && Double.isFinite(value.doubleValue());
    return fraction ? value.decimalValue().stripTrailingZeros().toPlainString() : value.asText();
  }

  private static Settings own(JsonNode stream) {
    for (Map.Entry<String, JsonNode> entry : stream.properties()) {
      if (!entry.getKey().equals("name") && !SpecKeys.named(entry.getKey()).isPerStream()) {
        throw new BadInputException(entry.getKey(), "it holds for the whole run; move it there");
      }
    }
    return settings(stream, "name");
  }

  private static Settings settings(JsonNode object, String except) {
    Settings settings = new Settings();
    for (Map.Entry<String, JsonNode> entry : object.properties()) {
      if (!entry.getKey().equals(except)) {
        add(settings, SpecKeys.named(entry.getKey()), entry.getValue());
      }
    }
    return settings;
  }

  private static void add(Settings settings, SpecKey key, JsonNode value) {
    if (key.kind() == SpecKey.Kind.LABELS && value.isObject()) {
      for (Map.Entry<String, JsonNode> label : value.properties()) {
        settings.add(key.name(), label.getKey() + "=" + text(key.flag(), label.getValue()));
      }
      return;
    }
    Iterable<JsonNode> values = value.isArray() && key.isRepeatable() ? value : List.of(value);
    values.forEach(each -> settings.add(key.name(), text(key.flag(), each)));
  }
}
