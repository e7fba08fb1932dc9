package io.loadctl.traffic.spec;

import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Values for keys, as the user wrote them in one place: the flags, a scenario, or one stream. */
public final class Settings {
  private final Map<SpecKey, List<Value>> values = new LinkedHashMap<>();

  /** A value, and where it stands, for errors: {@code --rate}, or {@code a.yaml, line 3, rate}. */
  public record Value(String text, String where) {}

  /** Reads the files that values name. */
  public interface Files {
    /** For callers who must not name this machine's files. */
    Files NONE =
        new Files() {
          @Override
          public FileRef add(String path) {
            throw new BadInputException("files cannot be given here; use the command line");
          }

          @Override
          public String text(String path) {
            throw new BadInputException("files cannot be given here; use the command line");
          }
        };

    FileRef add(String path);

    String text(String path);
  }

  /** Adds a value as its flag would. A switch takes {@code true} or {@code false}. */
  public Settings add(String name, String text) {
    SpecKey key = SpecKeys.named(name);
    return add(key, new Value(text, key.flag()));
  }

  public Settings add(SpecKey key, Value value) {
    for (SpecKey other : values.keySet()) {
      if (other.equals(key) ? !key.isRepeatable() : areAlternatives(key, other)) {
        String problem =
            other.equals(key) ? "it is given twice" : "it cannot go with " + other.name();
        throw new BadInputException(value.where, problem + "; keep one");
      }
    }
    values.computeIfAbsent(key, unused -> new ArrayList<>()).add(value);
    return this;
  }

  /** Names a key without a value, so that {@link #patch} takes it out. */
  public Settings unset(String name) {
    values.put(SpecKeys.named(name), new ArrayList<>());
    return this;
  }

  public Optional<Value> first(String name) {
    return values.getOrDefault(SpecKeys.named(name), List.of()).stream().findFirst();
  }

  /** These values, with those of {@code upper} in place of theirs. */
  public Settings under(Settings upper) {
    Settings merged = new Settings();
    merged.values.putAll(values);
    for (SpecKey key : upper.values.keySet()) {
      merged.values.keySet().removeIf(lower -> areAlternatives(key, lower));
    }
    merged.values.putAll(upper.values);
    return merged;
  }

  /** A spec with one stream. It is not yet {@linkplain Specs#resolve resolved}. */
  public RunSpec toSpec(Files files) {
    return toSpec(Map.of("", this), files);
  }

  /** A spec with these settings for the run, and those of each named stream. */
  public RunSpec toSpec(Map<String, Settings> streams, Files files) {
    RunSpec.Builder run = RunSpec.newBuilder();
    write(false, new SpecWriter(run, files, this));
    streams.forEach(
        (name, settings) -> {
          StreamSpec.Builder stream = StreamSpec.newBuilder().setName(name);
          settings.write(true, new SpecWriter(stream, files, settings));
          run.addStreams(stream);
        });
    return run.build();
  }

  /** The spec with these keys in place of its own, in each stream. All else stays as it is. */
  public RunSpec patch(RunSpec spec) {
    RunSpec.Builder run = spec.toBuilder();
    replace(false, new SpecWriter(run, Files.NONE, this));
    for (StreamSpec.Builder stream : run.getStreamsBuilderList()) {
      replace(true, new SpecWriter(stream, Files.NONE, this));
    }
    return run.build();
  }

  private void replace(boolean perStream, SpecWriter writer) {
    values.keySet().stream().filter(key -> key.isPerStream() == perStream).forEach(writer::clear);
    write(perStream, writer);
  }

  private void write(boolean perStream, SpecWriter writer) {
    values.forEach(
        (key, list) -> {
          if (key.isPerStream() == perStream) {
            list.forEach(
                value -> BadInputException.check(value.where, () -> writer.set(key, value.text)));
          }
        });
  }

  private static boolean areAlternatives(SpecKey a, SpecKey b) {
    return SpecKeys.ALTERNATIVES.stream()
        .anyMatch(names -> names.contains(a.name()) && names.contains(b.name()));
  }
}
