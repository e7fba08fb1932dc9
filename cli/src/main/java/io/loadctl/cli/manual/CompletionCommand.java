package io.loadctl.cli.manual;

import io.loadctl.cli.Commands;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;
import java.util.Locale;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code loadctl completion}. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and flags in a shell.",
    footer = {
      "%nExamples:",
      "  source <(loadctl completion bash)",
      "  loadctl completion zsh > ~/.zfunc/_loadctl"
    })
public final class CompletionCommand implements Runnable {
  @Parameters(paramLabel = "SHELL", arity = "0..1", description = "bash (default) or zsh.")
  private String shell = "bash";

  @Override
  public void run() {
    CommandLine tree = Completions.addTo(Commands.all());
    System.out.print(
        switch (shell.toLowerCase(Locale.ROOT)) {
          case "bash" -> AutoComplete.bash("loadctl", tree);
          case "zsh" -> ZshCompletion.of(tree.getCommandSpec());
          default ->
              throw new BadInputException(
                  Suggestions.unknown("shell", shell, List.of("bash", "zsh")));
        });
    System.out.flush();
  }
}
