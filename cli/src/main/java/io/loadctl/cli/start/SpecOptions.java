package io.loadctl.cli.start;

import java.nio.file.Path;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The mixin for every command that describes one run: a scenario file, and the flags. */
public final class SpecOptions extends SpecFlags {
  @Parameters(
      index = "+",
      arity = "0..1",
      paramLabel = "SCENARIO.yaml",
      description = "A scenario file. Flags override it.")
  private @Nullable Path scenario;

  public SpecOptions() {
    this(Set.of());
  }

  public SpecOptions(Set<String> unlisted) {
    super(unlisted);
  }

  /** The run that the scenario and the flags describe. */
  public UnresolvedRun unresolved() {
    return unresolved(scenario);
  }
}
