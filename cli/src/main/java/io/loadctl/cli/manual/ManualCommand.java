package io.loadctl.cli.manual;

import io.loadctl.cli.Commands;
import io.loadctl.cli.exit.ExitCode;
import java.util.concurrent.Callable;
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
public final class ManualCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    System.out.print(ManualPage.of(Commands.all().getCommandSpec()));
    System.out.flush();
    return ExitCode.PASSED;
  }
}
