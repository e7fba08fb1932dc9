package io.loadctl.testkit;

import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds what a test needs on this machine, or skips the test and prints why. */
public final class Programs {
  private Programs() {}

  /** Where {@code .ci/install} puts what does not come as a system package. */
  public static Path toolsDirectory() {
    return Path.of(System.getenv().getOrDefault("LOADCTL_TEST_TOOLS", "/opt/loadctl-test"));
  }

  public static Path require(String name) {
    return find(name).orElseGet(() -> skip(name + " is not installed; .ci/install adds it"));
  }

  /** For a program whose other releases behave otherwise. */
  public static Path requireRelease(String name, String release) {
    Path program = require(name);
    boolean right = Child.run(program.toString(), "--version").out().contains(release);
    return right ? program : skip(name + " is not that of " + release);
  }

  public static Path requireFile(Path file) {
    return Files.exists(file) ? file : skip(file + " is missing; .ci/install adds it");
  }

  public static void requireRoot(String purpose) {
    if (!"root".equals(System.getProperty("user.name"))) {
      skip("only root can " + purpose);
    }
    if (Child.run(require("unshare").toString(), "--mount", "--net", "true").exit() != 0) {
      skip("root may make no namespaces here, as in a container, and so cannot " + purpose);
    }
  }

  public static Optional<Path> find(String name) {
    Stream<String> path = Arrays.stream(System.getenv().getOrDefault("PATH", "").split(":", -1));
    Stream<String> extra =
        Stream.of(
            "/usr/sbin",
            "/sbin",
            toolsDirectory().resolve("tools/bin").toString(),
            toolsDirectory().resolve(name).resolve("bin").toString());
    return Stream.concat(path, extra)
        .map(directory -> Path.of(directory, name))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst();
  }

  /** The Java that runs the tests. */
  static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  /** The project's root: tests run in their module's folder. */
  public static Path projectRoot() {
    return Path.of("..").toAbsolutePath().normalize();
  }

  /** Skips the test that is running on this thread. */
  public static Path skip(String reason) {
    System.err.println("SKIPPED: " + reason);
    return abort(reason);
  }
}
