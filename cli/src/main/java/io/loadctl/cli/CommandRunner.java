package io.loadctl.cli;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.folders.DataDirectory;
import io.loadctl.runtime.process.NativeLibraries;
import java.security.Security;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses a command line and runs its command. {@code logger} does without it, to start faster. */
final class CommandRunner {
  private CommandRunner() {}

  static int run(String[] args) {
    // A pod keeps its name and changes its address; Java would remember the old one for 30 s.
    Security.setProperty("networkaddress.cache.ttl", "1");
    Security.setProperty("networkaddress.cache.negative.ttl", "1");
    CommandLine command = Commands.needed(args.length > 0 ? args[0] : "");
    if (args.length == 0) {
      command.usage(System.err);
      return ExitCode.BAD_INPUT;
    }
    return command
        .setExecutionStrategy(CommandRunner::execute)
        .setParameterExceptionHandler((e, ignored) -> CommandErrors.usage(e))
        .setExecutionExceptionHandler((e, line, parsed) -> CommandErrors.thrown(e))
        .execute(args);
  }

  /** With {@code --help}, picocli would overlook a command that does not exist. */
  private static int execute(ParseResult parsed) {
    ParseResult last = parsed;
    while (last.hasSubcommand()) {
      last = last.subcommand();
    }
    NativeLibraries.chooseFolder(DataDirectory.or(last.matchedOptionValue("--data-dir", null)));
    for (ParseResult level = parsed; level != null; level = level.subcommand()) {
      List<String> unknown =
          level.unmatched().stream().filter(word -> !word.startsWith("-")).toList();
      if (!unknown.isEmpty() && !level.commandSpec().subcommands().isEmpty()) {
        throw new UnmatchedArgumentException(level.commandSpec().commandLine(), unknown);
      }
    }
    return new CommandLine.RunLast().execute(parsed);
  }
}
