package io.loadctl.traffic.spec;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.pattern.FunctionNames;
import io.loadctl.traffic.preset.Preset;
import io.loadctl.traffic.targets.Scheme;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a process can do beyond the first release, which announced nothing, and what a run needs of
 * that. An older process would ignore a new setting in silence, so such a run is refused.
 *
 * <p>A feature is a name such as {@code target:otlp} or {@code field:WireSpec.batch}. All come from
 * the spec's fields and from the tables, so nothing has to be registered here.
 */
public final class Features {
  /** An agent can send what another has left of a count at the rate max. */
  public static final String REMAINDERS = "remainders";

  /** The highest field number of each of the spec's messages in the first release. */
  private static final Map<String, Integer> FIRST_FIELDS =
      Map.of(
          "RunSpec",
          20,
          "StreamSpec",
          4,
          "LoadSpec",
          8,
          "ContentSpec",
          20,
          "WireSpec",
          16,
          "TlsSpec",
          5,
          "SearchSpec",
          3,
          "FileRef",
          3);

  /** The first release's tables. */
  private static final Map<String, String> FIRST_NAMES =
      Map.of(
          "target", "tcp udp tls relp relp+tls http https unix unixgram journald file stdout",
          "verify", "fleet file http https tcp udp tls relp relp+tls",
          "format", "raw rfc3164 rfc5424 gelf json",
          "preset", "access-log sshd firewall cef json-app java-stacktrace",
          "function",
              "randword words int float normal lognormal zipf hex uuid ipv4 ipv6 hostname pick pool repeat timestamp seq agent machine pid facility level");

  private static final String FIELD = "field:";
  private static final String SECOND_STAMP = FIELD + "ContentSpec.second_stamp";

  private Features() {}

  /** Loaded only when a process announces itself. */
  private static final class Own {
    static final List<String> ALL = all();

    private static List<String> all() {
      Set<String> all = new TreeSet<>(Set.of(REMAINDERS, "verify:listen"));
      addDeclared(RunSpec.getDescriptor(), all);
      for (Scheme scheme : Scheme.all()) {
        add("target", scheme.label(), all);
        add("verify", scheme.label(), all);
      }
      Arrays.stream(Format.values()).forEach(format -> add("format", format.label(), all));
      Arrays.stream(Preset.values()).forEach(preset -> add("preset", preset.label(), all));
      FunctionNames.all().forEach(function -> add("function", function, all));
      return List.copyOf(all);
    }
  }

  /** What this build announces. */
  public static List<String> own() {
    return Own.ALL;
  }

  /** All that the spec needs, also fields that only a later build knows. */
  public static Set<String> neededByCoordinator(RunSpec spec) {
    Set<String> needed = neededByAgents(spec);
    addSet(spec, needed);
    spec.getVerifyList().forEach(entry -> add("verify", scheme(entry), needed));
    return needed;
  }

  /** All that is in the streams. */
  public static Set<String> neededByAgents(RunSpec spec) {
    Set<String> needed = new TreeSet<>();
    for (StreamSpec stream : spec.getStreamsList()) {
      addSet(stream, needed);
      stream.getWire().getTargetsList().forEach(url -> add("target", scheme(url), needed));
      ContentSpec content = stream.getContent();
      add("format", content.getFormat(), needed);
      add("preset", content.getPreset(), needed);
      patterns(content)
          .flatMap(pattern -> FunctionNames.in(pattern).stream())
          .forEach(function -> add("function", function, needed));
    }
    return needed;
  }

  /** The kind of stamp, and all outside the streams that is not for the coordinator alone. */
  public static Set<String> neededBySinks(RunSpec spec) {
    Set<String> needed = new TreeSet<>();
    addSet(spec.toBuilder().clearStreams().clearNoMarkerCheck().clearWatch().build(), needed);
    if (spec.getStreamsList().stream()
        .anyMatch(stream -> stream.getContent().getSecondStampValue() != 0)) {
      needed.add(SECOND_STAMP);
    }
    return needed;
  }

  /** Whether the run could do without something that this process lacks. */
  public static boolean lacksSecondStamp(Collection<String> announced) {
    return !announced.contains(SECOND_STAMP);
  }

  /** What a process lacks, in the user's words, such as "--batch and otlp targets". */
  public static Optional<String> lacking(Set<String> needed, Collection<String> announced) {
    List<String> names =
        needed.stream()
            .filter(feature -> !announced.contains(feature))
            .map(Features::describe)
            .toList();
    return names.isEmpty() ? Optional.empty() : Optional.of(String.join(" and ", names));
  }

  private static String describe(String feature) {
    String name = feature.substring(feature.indexOf(':') + 1);
    return switch (feature.substring(0, Math.max(0, feature.indexOf(':')))) {
      case "target" -> name + " targets";
      case "verify" -> "--verify " + name;
      case "format" -> "--format " + name;
      case "preset" -> "--preset " + name;
      case "function" -> "the pattern function " + name;
      default -> feature.equals(SECOND_STAMP) ? "the second stamp" : setting(name);
    };
  }

  /** {@code WireSpec.batch} is set by the key whose path is {@code wire.batch}. */
  private static String setting(String field) {
    String path = field.replace("RunSpec.", "").replace("Spec.", ".").toLowerCase(Locale.ROOT);
    return SpecKeys.ALL.stream()
        .filter(
            key ->
                key.path().equals(path) || (path.contains(".") && key.path().endsWith("." + path)))
        .map(SpecKey::flag)
        .findFirst()
        .orElse("the setting " + path);
  }

  private static void add(String table, String name, Set<String> features) {
    String label = name.strip().toLowerCase(Locale.ROOT);
    if (!label.isEmpty() && !(" " + FIRST_NAMES.get(table) + " ").contains(" " + label + " ")) {
      features.add(table + ":" + label);
    }
  }

  /** A field that is new stands for all that is inside it. */
  private static void addDeclared(Descriptor type, Set<String> features) {
    for (FieldDescriptor field : type.getFields()) {
      if (isNew(field)) {
        features.add(FIELD + type.getName() + "." + field.getName());
      } else if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE && !field.isMapField()) {
        addDeclared(field.getMessageType(), features);
      }
    }
  }

  private static void addSet(Message message, Set<String> features) {
    String prefix = FIELD + message.getDescriptorForType().getName() + ".";
    message.getUnknownFields().asMap().keySet().forEach(number -> features.add(prefix + number));
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (isNew(field)) {
                features.add(prefix + field.getName());
              } else if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                  && !field.isMapField()) {
                List<?> parts = value instanceof List<?> list ? list : List.of(value);
                parts.forEach(part -> addSet((Message) part, features));
              }
            });
  }

  private static boolean isNew(FieldDescriptor field) {
    return field.getNumber() > FIRST_FIELDS.getOrDefault(field.getContainingType().getName(), 0);
  }

  private static String scheme(String url) {
    return url.split(":", 2)[0];
  }

  private static Stream<String> patterns(ContentSpec content) {
    Stream<String> named =
        Stream.of(
                content.getStructuredDataList(),
                content.getResourcesList(),
                content.getAttributesList())
            .flatMap(List::stream)
            .map(entry -> entry.substring(entry.indexOf('=') + 1));
    return Stream.concat(
        named,
        Stream.of(
            content.getPattern(),
            content.getHost(),
            content.getTag(),
            content.getPid(),
            content.getMsgid()));
  }
}
