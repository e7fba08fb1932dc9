package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** What the build has packaged, and the scripts that deploy it. */
final class Release {
  private Release() {}

  static Path archive() throws IOException {
    try (DirectoryStream<Path> found =
        Files.newDirectoryStream(file("cli/target"), "loadctl-*.tar.gz")) {
      return found.iterator().next();
    }
  }

  static Path file(String path) {
    return Programs.projectRoot().resolve(path);
  }

  /** A command that finds the test tools, and no fleet of the person who runs the tests. */
  static ProcessBuilder command(Path folder, Object... words) {
    // Through env, since Java would look the program up in its own PATH.
    ProcessBuilder command = new ProcessBuilder("env");
    Arrays.stream(words).map(Object::toString).forEach(command.command()::add);
    command.environment().keySet().removeIf(name -> name.startsWith("LOADCTL_"));
    command.environment().put("LOADCTL_DATA_DIR", folder.resolve("data").toString());
    command
        .environment()
        .merge(
            "PATH",
            Programs.toolsDirectory() + "/tools/bin:/usr/sbin",
            (path, tools) -> tools + ":" + path);
    return command.directory(folder.toFile());
  }

  /** Runs a command that must succeed, and gives its output. */
  static String run(Path folder, Object... words) {
    Child.Result result = Child.run(command(folder, words));
    assertThat(result.exit()).as("%s", result).isZero();
    return result.out();
  }
}
