package io.loadctl.cli.preview;

import io.loadctl.traffic.preset.Preset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code loadctl presets}. */
@Command(
    name = "presets",
    description = "List the built-in patterns, or print one so that you can change it.",
    footer = {
      "%nExamples:",
      "  loadctl presets",
      "  loadctl presets access-log",
      "  loadctl preview --preset sshd"
    })
public final class PresetsCommand implements Runnable {
  @Parameters(arity = "0..1", paramLabel = "NAME", description = "Print this preset's pattern.")
  private @Nullable String name;

  @Override
  public void run() {
    if (name != null) {
      System.out.println(Preset.parse(name).pattern());
      return;
    }
    for (Preset preset : Preset.values()) {
      System.out.printf("%-17s%s%n", preset.label(), preset.description());
    }
  }
}
