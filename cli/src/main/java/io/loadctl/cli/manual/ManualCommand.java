package io.loadctl.cli.manual;

import io.loadctl.cli.Commands;
import picocli.CommandLine.Command;

/** {@code loadctl manual}. */
@Command(
    name = "manual",
    description = "Print the manual page, as roff.",
    footer = {
      "%nExamples:",
      "  loadctl manual | man -l -",
      "  loadctl manual > ~/.local/share/man/man1/loadctl.1"
    })
public final class ManualCommand implements Runnable {
  @Override
  public void run() {
    System.out.print(ManualPage.of(Commands.all().getCommandSpec()));
    System.out.flush();
  }
}
