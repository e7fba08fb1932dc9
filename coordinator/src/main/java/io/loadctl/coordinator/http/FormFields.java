package io.loadctl.coordinator.http;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.preset.Preset;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import io.loadctl.traffic.spec.SpecText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The settings that the dashboard's form offers: those that a run with no client can use. */
record FormFields(boolean embedded) {
  /** These only say how a file is read, and a request can name none. */
  private static final Set<String> OF_FILES =
      Set.of("loop", "timing", "retime", "keep-header", "shape-column", "dialect");

  /** The embedded cluster has no labels, and no joined sink to observe for it. */
  private static final String OF_FLEETS =
      "select|verify|search-.*|no-marker-check|stamp-in|forbid|require|sink-fault|watch";

  private static final Map<String, String> HELP =
      Map.of(
          "agents", "How many agents send: a number, or all.",
          "target",
              "Where to send, like tcp://logs:514 or otlp://collector:4317. Several share the traffic.",
          "preset", "Ready messages of a real kind, in place of a pattern.",
          "verify", "fleet for the joined sinks, or a store or file that a joined sink may read.",
          "watch", "A Prometheus URL with #series,series, which a joined sink may read.");

  List<Map<String, Object>> all() {
    return SpecKeys.TOPICS.stream()
        .flatMap(topic -> topic.keys().stream().filter(this::offers).map(key -> field(topic, key)))
        .toList();
  }

  /** What the fields hold for this spec. Empty if the form cannot describe it. */
  Optional<Map<String, String>> valuesOf(RunSpec spec) {
    if (spec.getStreamsCount() != 1) {
      return Optional.empty();
    }
    Map<String, List<String>> set = new LinkedHashMap<>(SpecText.ofRun(spec));
    set.putAll(SpecText.ofStream(spec, 0));
    if (set.keySet().stream().map(SpecKeys::named).anyMatch(SpecKey::namesFile)) {
      return Optional.empty();
    }
    Map<String, String> values = new LinkedHashMap<>();
    set.forEach((name, texts) -> values.put(name, String.join("\n", texts)));
    return Optional.of(values);
  }

  private boolean offers(SpecKey key) {
    return !key.namesFile()
        && !OF_FILES.contains(key.name())
        && !(embedded && key.name().matches(OF_FLEETS));
  }

  private static Map<String, Object> field(SpecKeys.Topic topic, SpecKey key) {
    Map<String, Object> field = new HashMap<>();
    field.put("name", key.name());
    field.put("topic", topic.title());
    field.put("label", key.label());
    field.put("help", HELP.getOrDefault(key.name(), key.help()));
    field.put("isSwitch", key.kind() == SpecKey.Kind.SWITCH);
    field.put("isList", key.isRepeatable());
    if (key.name().equals("preset")) {
      List<List<String>> choices = new ArrayList<>(List.of(List.of("", "none")));
      for (Preset preset : Preset.values()) {
        choices.add(List.of(preset.label(), preset.label() + ": " + preset.description()));
      }
      field.put("choices", choices);
    }
    return field;
  }
}
