package io.loadctl.cli.start;

import io.loadctl.cli.scenario.ScenarioFile;
import io.loadctl.traffic.spec.Scenario;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** The mixin with a flag for each key of a run. */
public class SpecFlags {
  private final List<Map.Entry<SpecKey, OptionSpec>> options = new ArrayList<>();

  /**
   * Shared by both sides of an experiment, since a pipe that a flag names can be read only once.
   */
  private final LocalFiles files = new LocalFiles();

  private final List<SpecKey> keys;
  private final Set<String> unlisted;

  /** For a command that refuses some keys: help leaves them out, and they still get their error. */
  public SpecFlags(Set<String> unlisted) {
    this(SpecKeys.ALL, unlisted);
  }

  private SpecFlags(List<SpecKey> keys, Set<String> unlisted) {
    this.keys = keys;
    this.unlisted = unlisted;
  }

  /** For a command that starts no run, and takes a few of its keys. */
  public static SpecFlags only(String... names) {
    return new SpecFlags(Arrays.stream(names).map(SpecKeys::named).toList(), Set.of());
  }

  boolean describesRun() {
    return keys.equals(SpecKeys.ALL);
  }

  @Spec
  void addOptions(CommandSpec mixin) {
    for (SpecKey key : keys) {
      key.names().forEach(name -> mixin.addOption(option(key, name)));
    }
  }

  /** Help shows only the first of a key's names. */
  private OptionSpec option(SpecKey key, String name) {
    OptionSpec.Builder builder =
        OptionSpec.builder("--" + name)
            .description(key.help())
            .hidden(unlisted.contains(key.name()) || !name.equals(key.name()));
    if (key.kind() == SpecKey.Kind.SWITCH) {
      builder.type(boolean.class).arity("0");
    } else {
      builder
          .paramLabel(key.label())
          .arity("1")
          .type(key.isRepeatable() ? String[].class : String.class);
    }
    OptionSpec option = builder.build();
    options.add(Map.entry(key, option));
    return option;
  }

  /** The run that the scenario and the flags describe. */
  public UnresolvedRun unresolved(@Nullable Path scenario) {
    Settings flags = flags();
    if (scenario == null) {
      return UnresolvedRun.of(flags);
    }
    Scenario file = ScenarioFile.read(scenario, System::getenv);
    Map<String, Settings> streams = new LinkedHashMap<>();
    file.streams().forEach((name, stream) -> streams.put(name, stream.under(flags)));
    UnresolvedRun unresolved = UnresolvedRun.of(file.top().under(flags), streams, files);
    unresolved.files().noteInput(scenario.toString());
    return unresolved;
  }

  private Settings flags() {
    Settings flags = new Settings();
    for (Map.Entry<SpecKey, OptionSpec> option : options) {
      String name = option.getKey().name();
      Object value = option.getValue().getValue();
      if (value instanceof String[] several) {
        List.of(several).forEach(text -> flags.add(name, text));
      } else if (value != null && !value.equals(false)) {
        flags.add(name, value.toString());
      }
    }
    return flags;
  }
}
