package io.loadctl.traffic.spec;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.targets.HeaderSetting;
import io.loadctl.traffic.targets.UrlSecrets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Takes the secrets out of a spec, and out of whatever repeats it, before it is shown or stored.
 */
public final class Redaction {
  /**
   * A shorter value, such as the 1 of {@code ?v=1}, would match inside unrelated words and numbers.
   */
  private static final int SHORTEST_SECRET_IN_TEXT = 8;

  /**
   * The fields that quote a target or a server. A hidden value may also be a word such as
   * "completed".
   */
  private static final Set<String> SENTENCES =
      Set.of("verdict", "text", "detail", "reason", "notes", "warnings");

  private Redaction() {}

  /** Of a private key it leaves only the name. */
  public static RunSpec of(RunSpec spec) {
    RunSpec.Builder shown = withEntries(spec, UrlSecrets::hide, HeaderSetting::hide).toBuilder();
    for (StreamSpec.Builder stream : shown.getStreamsBuilderList()) {
      if (stream.getWire().getTls().hasKey()) {
        stream.getWireBuilder().getTlsBuilder().getKeyBuilder().clearSha256().clearBytes();
      }
    }
    return shown.build();
  }

  public static RunReport of(RunReport report) {
    if (!report.hasSpec()) {
      return report;
    }
    RunReport.Builder shown = report.toBuilder().clearSpec();
    hideInTexts(shown, replacements(report.getSpec()));
    return shown.setSpec(of(report.getSpec())).build();
  }

  public static CapacityReport of(CapacityReport report) {
    CapacityReport.Builder shown = report.toBuilder().clearSpec();
    hideInTexts(shown, replacements(report.getSpec()));
    return shown.setSpec(of(report.getSpec())).build();
  }

  /** The spec is only where its secrets come from; it is not part of the message. */
  public static void hideInTexts(Message.Builder message, RunSpec spec) {
    hideInTexts(message, replacements(spec));
  }

  /**
   * Puts back each secret of the stored spec that an edited copy of it still has as it was shown.
   */
  public static RunSpec restore(RunSpec edited, RunSpec stored) {
    Map<String, String> originals = new HashMap<>();
    Set<String> ambiguous = new HashSet<>();
    BiConsumer<String, String> note =
        (shown, original) -> {
          if (!originals.computeIfAbsent(shown, unused -> original).equals(original)) {
            ambiguous.add(shown);
          }
        };
    urls(stored).forEach(url -> note.accept(UrlSecrets.hide(url), url));
    headers(stored).forEach(header -> note.accept(HeaderSetting.hide(header), header));
    originals.keySet().removeAll(ambiguous);
    UnaryOperator<String> original = shown -> originals.getOrDefault(shown, shown);
    return withEntries(edited, original, original);
  }

  private static RunSpec withEntries(
      RunSpec spec, UnaryOperator<String> url, UnaryOperator<String> header) {
    RunSpec.Builder changed =
        spec.toBuilder().clearWatch().addAllWatch(spec.getWatchList().stream().map(url).toList());
    if (spec.hasSearch()) {
      changed
          .getSearchBuilder()
          .clearHeaders()
          .addAllHeaders(spec.getSearch().getHeadersList().stream().map(header).toList());
    }
    for (StreamSpec.Builder stream : changed.getStreamsBuilderList()) {
      WireSpec wire = stream.getWire();
      if (stream.hasWire()) {
        stream
            .getWireBuilder()
            .clearTargets()
            .addAllTargets(wire.getTargetsList().stream().map(url).toList())
            .clearHttpHeaders()
            .addAllHttpHeaders(wire.getHttpHeadersList().stream().map(header).toList());
      }
    }
    return changed.build();
  }

  private static Stream<String> urls(RunSpec spec) {
    return Stream.concat(
        spec.getWatchList().stream(),
        spec.getStreamsList().stream()
            .flatMap(stream -> stream.getWire().getTargetsList().stream()));
  }

  private static Stream<String> headers(RunSpec spec) {
    return Stream.concat(
        spec.getSearch().getHeadersList().stream(),
        spec.getStreamsList().stream()
            .flatMap(stream -> stream.getWire().getHttpHeadersList().stream()));
  }

  /** Whole queries first, which also covers their short values. */
  private static Map<String, String> replacements(RunSpec spec) {
    Map<String, String> replacements = new LinkedHashMap<>();
    urls(spec).forEach(url -> replacements.put(query(url), query(UrlSecrets.hide(url))));
    Stream.concat(
            urls(spec).flatMap(url -> UrlSecrets.in(url).stream()),
            headers(spec).flatMap(header -> HeaderSetting.hiddenValue(header).stream()))
        .filter(secret -> secret.length() >= SHORTEST_SECRET_IN_TEXT)
        .forEach(secret -> replacements.put(secret, UrlSecrets.HIDDEN));
    replacements.entrySet().removeIf(each -> each.getKey().equals(each.getValue()));
    return replacements;
  }

  private static String query(String url) {
    return url.replaceFirst("(?s)^[^?]*", "").replaceFirst("(?s)#.*", "").strip();
  }

  private static void hideInTexts(Message.Builder message, Map<String, String> replacements) {
    if (replacements.isEmpty()) {
      return;
    }
    message
        .getAllFields()
        .forEach(
            (field, value) ->
                message.setField(
                    field,
                    value instanceof List<?> list
                        ? list.stream().map(each -> hidden(field, each, replacements)).toList()
                        : hidden(field, value, replacements)));
  }

  private static Object hidden(
      FieldDescriptor field, Object value, Map<String, String> replacements) {
    if (value instanceof Message inner) {
      Message.Builder builder = inner.toBuilder();
      hideInTexts(builder, replacements);
      return builder.build();
    }
    if (value instanceof String text && SENTENCES.contains(field.getName())) {
      String shown = text;
      for (Map.Entry<String, String> each : replacements.entrySet()) {
        shown = shown.replace(each.getKey(), each.getValue());
      }
      return shown;
    }
    return value;
  }
}
