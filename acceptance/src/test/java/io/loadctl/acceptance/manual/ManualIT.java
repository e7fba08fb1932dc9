package io.loadctl.acceptance.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.cli.Commands;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The generated scripts and the page, judged by the programs that read them. */
class ManualIT {
  private static final String BASH =
      """
      source "$1"; shift
      COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; COMP_POINT=${#COMP_LINE}
      _complete_loadctl 2>/dev/null
      printf '%s\\n' "${COMPREPLY[@]}"
      """;

  /** Completion runs only in a line editor, so this types into a shell on a pseudo-terminal. */
  private static final String ZSH =
      """
      zmodload zsh/zpty
      zpty shell zsh -f -i
      zpty -w shell "fpath=($1 \\$fpath); autoload compinit; compinit -u -D; loadctl() { print got:\\${*}:end }"
      zpty -w shell "$2"
      zpty -r shell output '*got:[a-z]*:end*'
      print -r -- $output
      """;

  @TempDir Path home;

  @Test
  void bashCompletesCommandsFlagsAndValues() throws IOException {
    Path script = generate("loadctl.bash", "completion bash");

    assertThat(bash(script, "comp")).containsExactlyInAnyOrder("compare", "completion");
    assertThat(bash(script, "schedule add --overl")).containsExactly("--overlap");
    assertThat(bash(script, "start --format rfc")).containsExactlyInAnyOrder("rfc3164", "rfc5424");
  }

  @Test
  void zshCompletesCommandsFlagsAndValues() throws IOException {
    String zsh = Programs.require("zsh").toString();
    generate("_loadctl", "completion zsh");

    Child.Result typed =
        Child.run(
            zsh,
            "-f",
            "-c",
            ZSH,
            "zsh",
            home.toString(),
            "loadctl sched\tad\tnightly --forma\tge\t");

    assertThat(typed.out()).contains("got:schedule add nightly --format=gelf:end");
  }

  @Test
  void theManualPageIsValidAndHasEveryCommand() throws IOException {
    String mandoc = Programs.require("mandoc").toString();
    String page = generate("loadctl.1", "manual").toString();

    Child.Result lint = Child.run(mandoc, "-T", "lint", "-W", "error", page);
    assertThat(lint.out() + lint.err()).isEmpty();
    String text = Child.run(mandoc, "-T", "ascii", page).out().replaceAll(".\b", "");
    assertThat(Commands.all().getSubcommands().keySet())
        .allSatisfy(name -> assertThat(text).contains("loadctl " + name));
  }

  private Path generate(String file, String command) throws IOException {
    Child.Result result = new Loadctl(home).line(command);
    assertThat(result.err()).isEmpty();
    return Files.writeString(home.resolve(file), result.out());
  }

  private static List<String> bash(Path script, String typed) {
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-c", BASH, "bash", script.toString(), "loadctl");
    shell.command().addAll(List.of(typed.split(" ")));
    return Child.run(shell).out().lines().toList();
  }
}
