package io.loadctl.traffic.spec;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.Durations;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A spec as its user would write it: to show it, to compare two, and to repeat a run. */
public final class SpecText {
  private SpecText() {}

  /** The keys that are set for the whole run, with their values. */
  public static Map<String, List<String>> ofRun(RunSpec spec) {
    Map<String, List<String>> values = read(spec, false);
    if (spec.getBuiltinSink()) {
      values.remove("verify");
    }
    return values;
  }

  /** The run's keys, and its stream's if it has only one. */
  public static Map<String, List<String>> ofRunAndOnlyStream(RunSpec spec) {
    Map<String, List<String>> values = ofRun(spec);
    if (spec.getStreamsCount() == 1) {
      values.putAll(ofStream(spec, 0));
    }
    return values;
  }

  /** The keys that are set for one stream, with their values. */
  public static Map<String, List<String>> ofStream(RunSpec spec, int stream) {
    Map<String, List<String>> values = read(spec.getStreams(stream), true);
    if (spec.getBuiltinSink()) {
      values.remove("target");
    }
    // The file has become the shapes, and a replay's mean rate follows from its timing.
    values.remove("shape-column");
    values.remove("shape-values");
    if (values.containsKey("timing")) {
      values.remove("rate");
    }
    return values;
  }

  /**
   * The shell command that repeats the run; for named streams it brings its own scenario. Without a
   * fleet's address, the command would send from the user's machine.
   */
  public static String command(RunSpec spec, String coordinator) {
    StringBuilder command = new StringBuilder("loadctl start");
    if (!coordinator.isEmpty()) {
      command.append(" --coordinator ").append(shell(coordinator));
    }
    if (spec.getStreamsCount() == 1 && spec.getStreams(0).getName().isEmpty()) {
      return command + flags(ofRun(spec)) + flags(ofStream(spec, 0));
    }
    command.append(" /dev/stdin").append(flags(ofRun(spec))).append(" <<'END'\nstreams:\n");
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      command.append("  - name: ").append(yaml(spec.getStreams(stream).getName())).append('\n');
      ofStream(spec, stream)
          .forEach(
              (key, values) -> {
                String list = values.stream().map(SpecText::yaml).collect(Collectors.joining(", "));
                command.append(
                    "    " + key + ": " + (values.size() > 1 ? "[" + list + "]" : list) + "\n");
              });
    }
    return command + "END";
  }

  private static Map<String, List<String>> read(Message root, boolean perStream) {
    Map<String, List<String>> values = new LinkedHashMap<>();
    for (SpecKey key : SpecKeys.ALL) {
      List<String> texts = key.isPerStream() == perStream ? texts(root, key) : List.of();
      if (!texts.isEmpty()) {
        values.put(key.name(), texts);
      }
    }
    return values;
  }

  private static List<String> texts(Message root, SpecKey key) {
    List<?> set = get(root, key.path());
    return switch (key.kind()) {
      // These are other ways to write rate, per-agent and shape.
      case RATE_PER_AGENT, RATE_TABLE -> List.of();
      case LABELS ->
          new TreeMap<>(((RunSpec) root).getSelectMap())
              .entrySet().stream().map(label -> label.getKey() + "=" + label.getValue()).toList();
      case FILE -> set.stream().map(file -> ((FileRef) file).getName()).toList();
      case DURATION -> durations(set);
      case AGENTS -> ((RunSpec) root).getAllAgents() ? List.of("all") : plain(set);
      case RUN_TIME ->
          ((StreamSpec) root).getLoad().getForever() ? List.of("forever") : durations(set);
      case INTERVAL -> set.isEmpty() ? durations(get(root, "wire.reconnect_every_s")) : plain(set);
      default -> plain(set);
    };
  }

  private static List<?> get(Message owner, String path) {
    int dot = path.indexOf('.');
    FieldDescriptor field =
        owner.getDescriptorForType().findFieldByName(dot < 0 ? path : path.substring(0, dot));
    Object value = owner.getField(field);
    if (dot >= 0) {
      return get((Message) value, path.substring(dot + 1));
    }
    if (field.isRepeated()) {
      return (List<?>) value;
    }
    return owner.hasField(field) ? List.of(value) : List.of();
  }

  private static List<String> plain(List<?> values) {
    return values.stream().map(String::valueOf).toList();
  }

  private static List<String> durations(List<?> seconds) {
    return seconds.stream().map(s -> Durations.format(Durations.ofSeconds((Double) s))).toList();
  }

  private static String flags(Map<String, List<String>> values) {
    List<String> words = new ArrayList<>();
    values.forEach(
        (name, texts) -> {
          boolean isSwitch = SpecKeys.named(name).kind() == SpecKey.Kind.SWITCH;
          for (String text : texts) {
            String joint = text.startsWith("-") ? "=" : " ";
            words.add(" --" + name + (isSwitch ? "" : joint + shell(text)));
          }
        });
    return String.join("", words);
  }

  private static String shell(String text) {
    return text.matches("[\\w@%+=:,./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  /** A double-quoted scalar, in which a scenario's {@code ${NAME}} is not expanded. */
  private static String yaml(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (char c : text.replace("${", "$${").toCharArray()) {
      if (c == '"' || c == '\\') {
        quoted.append('\\');
      }
      quoted.append(Character.isISOControl(c) ? "\\u%04x".formatted((int) c) : String.valueOf(c));
    }
    return quoted + "\"";
  }
}
