package io.loadctl.cli.manual;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A completion function in zsh's own terms, which unlike bash's can show what each flag does. */
final class ZshCompletion {
  private ZshCompletion() {}

  /** It works both as a file in {@code fpath} and when it is sourced. */
  static String of(CommandSpec root) {
    StringBuilder script = new StringBuilder("#compdef loadctl\n");
    addFunction(root, "_loadctl", script);
    return script
        + """

        if [[ $funcstack[1] == _loadctl ]]; then
          _loadctl "$@"
        else
          compdef _loadctl loadctl
        fi
        """;
  }

  private static void addFunction(CommandSpec command, String function, StringBuilder script) {
    List<String> specs = new ArrayList<>();
    for (OptionSpec option : HelpText.options(command)) {
      for (String name : option.names()) {
        String value = option.arity().max() == 0 ? "" : value(option);
        String joint = value.isEmpty() ? "" : name.startsWith("--") ? "=" : "+";
        String help = escape(HelpText.firstSentence(option.description()));
        specs.add((option.isMultiValue() ? "*" : "") + name + joint + "[" + help + "]" + value);
      }
    }
    command
        .positionalParameters()
        .forEach(word -> specs.add((word.isMultiValue() ? "*" : "") + value(word)));
    if (!command.subcommands().isEmpty()) {
      specs.addAll(List.of("1: :->command", "*:: :->rest"));
    }
    script.append("\n" + function + "() {\n  local context state state_descr line\n");
    script.append("  typeset -A opt_args\n  _arguments -S");
    specs.forEach(spec -> script.append(" \\\n    ").append(quote(spec)));
    script.append(command.subcommands().isEmpty() ? "\n}\n" : dispatch(command, function));
    command
        .subcommands()
        .forEach((name, sub) -> addFunction(sub.getCommandSpec(), function + "_" + name, script));
  }

  private static String dispatch(CommandSpec command, String function) {
    StringBuilder names = new StringBuilder();
    command
        .subcommands()
        .forEach(
            (name, sub) -> {
              String help =
                  HelpText.firstSentence(sub.getCommandSpec().usageMessage().description());
              names.append("        " + quote(name + ":" + help) + "\n");
            });
    return """
         && return
          case $state in
            command)
              local -a names=(
        %s      )
              _describe command names ;;
            rest) (( $+functions[%s_$line[1]] )) && %s_$line[1] ;;
          esac
        }
        """
        .formatted(names, function, function);
  }

  private static String value(ArgSpec argument) {
    Iterable<String> words = argument.completionCandidates();
    String action =
        Completions.isFile(argument)
            ? "_files"
            : words == null ? " " : "(" + String.join(" ", words) + ")";
    return ":" + escape(argument.paramLabel()) + ":" + action;
  }

  private static String escape(String text) {
    return text.replaceAll("[\\\\\\[\\]:$`]", "\\\\$0");
  }

  private static String quote(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
