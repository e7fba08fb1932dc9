package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** The release archive, installed outside the checkout. */
@Slow
@Isolated
class ReleaseIT {
  @TempDir static Path folder;
  private static Path prefix;

  @BeforeAll
  static void install() throws IOException {
    prefix = folder.resolve("a prefix");
    Release.run(
        folder, Release.file("deploy/install"), "--links", "--archive", Release.archive(), prefix);
  }

  @Test
  void theMainJobRunsWithoutAWarningOnEveryJavaHere() throws IOException {
    Path own = Path.of(System.getProperty("java.home"));
    try (Stream<Path> siblings = Files.list(own.getParent())) {
      for (Path java : siblings.filter(home -> home.equals(own) || isNewer(home)).toList()) {
        ProcessBuilder start =
            Release.command(
                folder,
                prefix.resolve("bin/loadctl"),
                "start",
                "--agents=40",
                "--rate=200000",
                "--count=100000",
                "--no-thresholds",
                "--quiet",
                "--json");
        start.environment().put("JAVA_HOME", java.toString());
        Child.Result result = Child.run(start);
        assertThat(result.err()).as("on %s", java).isEmpty();
        assertThat(Loadctl.json(result).at("/delivery/received").asLong()).isEqualTo(100_000);
      }
    }
  }

  @Test
  void argumentsAndOutputAreUtf8WhereNoLocaleIsSet() {
    // Through printf, since this JVM's own locale may be unable to pass the letter on.
    String script = "exec \"$0\" preview --count 1 --pattern \"$(printf 'caf\\303\\251')\"";
    ProcessBuilder preview =
        Release.command(folder, "sh", "-c", script, prefix.resolve("bin/loadctl"));
    preview.environment().keySet().removeIf(name -> name.startsWith("L"));
    assertThat(Child.run(preview).out()).isEqualTo("café\n");
  }

  @Test
  void aLinkActsAsTheToolThatItIsNamedAfter() {
    ProcessBuilder logger =
        Release.command(
            folder,
            prefix.resolve("bin/logger"),
            "--no-act",
            "--socket",
            folder.resolve("none"),
            "--socket-errors=off",
            "-s",
            "-t",
            "me",
            "hello");
    assertThat(Child.run(logger).err()).contains("me: hello");
  }

  /** It runs from a few of the jars, which must be enough for its native sockets. */
  @Test
  void loggerHasWhatItNeedsForAUnixDatagramSocket() throws IOException {
    Path noSocket = Files.createFile(folder.resolve("no-socket"));
    Path logger = prefix.resolve("bin/logger");

    Child.Result result =
        Child.run(Release.command(folder, logger, "-d", "-u", noSocket, "--socket-errors=on", "x"));

    assertThat(result.err())
        .startsWith("logger: socket ")
        .contains("Connection refused")
        .hasLineCount(1);
  }

  @Test
  void itBringsItsManualCompletionLicencesAndBothArchitectures() throws IOException {
    assertThat(prefix.resolve("share/man/man1/loadctl.1")).content().contains(".TH");
    assertThat(prefix.resolve("share/bash-completion/completions/loadctl"))
        .content()
        .contains("--rate");
    assertThat(prefix.resolve("lib/loadctl/licenses/THIRD-PARTY.txt"))
        .content()
        .contains("hazelcast");
    assertThat(Release.run(folder, "tar", "-tzf", Release.archive()))
        .containsPattern("epoll-.*linux-aarch_64")
        .containsPattern("boringssl.*linux-aarch_64");
    assertThat(Release.run(folder, prefix.resolve("bin/loadctl"), "--version"))
        .matches("loadctl \\d+\\.\\d+\\.\\d+( \\([0-9a-f]{7,}\\))?\n");
  }

  @Test
  void anotherProgramsFileIsNeverReplaced() throws IOException {
    Path theirs =
        Files.writeString(
            Files.createDirectories(folder.resolve("usr/bin")).resolve("logger"), "theirs");
    Child.Result result =
        Child.run(
            Release.command(
                folder,
                Release.file("deploy/install"),
                "--links",
                "--archive",
                Release.archive(),
                "usr"));
    assertThat(result.err()).contains("is another program");
    assertThat(theirs).hasContent("theirs");
  }

  @Test
  void systemdAcceptsTheUnits() throws IOException {
    Path analyze = Programs.require("systemd-analyze");
    for (String unit : List.of("loadctl-agent.service", "loadctl-coordinator.service")) {
      String text = Files.readString(prefix.resolve("lib/loadctl/share/systemd").resolve(unit));
      Path copy =
          Files.writeString(
              folder.resolve(unit),
              text.replace("/usr/local/bin/loadctl", "\"" + prefix + "/bin/loadctl\""));
      assertThat(Child.run(Release.command(folder, analyze, "verify", "--man=no", copy)))
          .isEqualTo(new Child.Result(0, "", ""));
    }
  }

  private static boolean isNewer(Path home) {
    try {
      return Files.readString(home.resolve("release")).matches("(?s).*JAVA_VERSION=\"[2-9]\\d.*");
    } catch (IOException notAJava) {
      return false;
    }
  }
}
