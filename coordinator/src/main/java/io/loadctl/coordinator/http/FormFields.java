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

/** The settings that the dashboard's form offers: those that a run with no client can use. */
record FormFields(boolean embedded) {
  List<Map<String, Object>> all() {
    return SpecKeys.TOPICS.stream()
        .flatMap(topic -> topic.keys().stream().filter(this::offers).map(key -> field(topic, key)))
        .toList();
  }

  /**
   * What the user set in this spec, by field: a text, or a list of texts. Several streams have no
   * fields.
   */
  Map<String, Object> valuesOf(RunSpec spec) {
    Map<String, List<String>> set = SpecText.ofRunAndOnlyStream(spec);
    Map<String, Object> values = new LinkedHashMap<>();
    set.forEach(
        (name, texts) -> {
          SpecKey key = SpecKeys.named(name);
          if (offers(key) && !spec.getDefaultedList().contains(name)) {
            values.put(name, key.isRepeatable() ? texts : texts.get(0));
          }
        });
    return values;
  }

  /** The body of a request that starts this run again. Empty if the form cannot describe it. */
  Optional<Map<String, Object>> copyOf(RunSpec spec) {
    if (spec.getStreamsCount() != 1
        || SpecText.ofRunAndOnlyStream(spec).keySet().stream()
            .anyMatch(name -> SpecKeys.named(name).namesFile())) {
      return Optional.empty();
    }
    Map<String, Object> values = valuesOf(spec);
    String stream = spec.getStreams(0).getName();
    if (!stream.isEmpty()) {
      values.put("streams", List.of(Map.of("name", stream)));
    }
    return Optional.of(values);
  }

  private boolean offers(SpecKey key) {
    return switch (key.form().needs()) {
      case NOTHING -> !key.namesFile();
      case FILE -> false;
      case FLEET -> !embedded && !key.namesFile();
    };
  }

  private static Map<String, Object> field(SpecKeys.Topic topic, SpecKey key) {
    Map<String, Object> field = new HashMap<>();
    field.put("name", key.name());
    field.put("topic", topic.title());
    field.put("label", key.label());
    field.put("help", key.form().help());
    field.put("wideRows", key.form().wideRows());
    field.put("isSwitch", key.kind() == SpecKey.Kind.SWITCH);
    field.put("isList", key.isRepeatable());
    field.put("isPerStream", key.isPerStream());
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
