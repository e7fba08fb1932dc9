package io.loadctl.cli.scenario;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Scenario;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a scenario from YAML. The files that it names are looked for beside it. */
public final class ScenarioFile {
  private ScenarioFile() {}

  public static Scenario read(Path file, Function<String, @Nullable String> environment) {
    boolean piped = !Files.isRegularFile(file) || file.startsWith("/dev/stdin");
    return new Scenario(
        new YamlFile(file, environment).root(),
        path -> piped || path.equals("-") ? path : file.resolveSibling(path).toString());
  }

  /** Whether the file is a scenario, whatever its variables hold. */
  public static boolean isOne(Path file) {
    try {
      read(file, variable -> Scenario.FORMAT_VERSION);
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }
}
