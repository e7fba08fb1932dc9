package io.loadctl.cli.manual;

import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.preset.Preset;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Adds to the commands' model what only a shell needs, and what would slow down other calls. */
final class Completions {
  private static final Set<String> FILE_LABELS = Set.of("FILE", "CSV", "DIR", "RUN|FILE");

  private Completions() {}

  /** The tree can no longer be run afterwards. */
  static CommandLine addTo(CommandLine tree) {
    describeValues(tree.getCommandSpec());
    // It parses its own arguments, so the model does not know it.
    CommandSpec logger = CommandSpec.create();
    logger.usageMessage().description("Write to the system log, as logger(1) does.");
    return tree.addSubcommand("logger", logger);
  }

  static boolean isFile(ArgSpec argument) {
    return List.of(argument.auxiliaryTypes()).contains(Path.class)
        || FILE_LABELS.contains(argument.paramLabel());
  }

  private static void describeValues(CommandSpec command) {
    for (OptionSpec option : List.copyOf(command.options())) {
      List<String> words = wordsFor(option.longestName());
      if (option.group() == null && !option.inherited() && (isFile(option) || !words.isEmpty())) {
        OptionSpec.Builder described = option.toBuilder();
        if (!words.isEmpty()) {
          // bash's script keeps the words in a variable of this name, so no two may share it.
          described.paramLabel(option.longestName().substring(2));
        }
        command.remove(option);
        command.addOption(
            (words.isEmpty()
                    ? described.type(Path.class).auxiliaryTypes(Path.class)
                    : described.completionCandidates(words))
                .build());
      }
    }
    command.subcommands().values().forEach(sub -> describeValues(sub.getCommandSpec()));
  }

  private static List<String> wordsFor(String flag) {
    return switch (flag) {
      case "--format" -> Stream.of(Format.values()).map(Format::label).toList();
      case "--framing" ->
          Stream.of(Framing.values())
              .filter(kind -> kind != Framing.NONE)
              .map(Framing::label)
              .toList();
      case "--preset" -> Stream.of(Preset.values()).map(Preset::label).toList();
      default -> List.of();
    };
  }
}
