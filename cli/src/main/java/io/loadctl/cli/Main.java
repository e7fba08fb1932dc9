package io.loadctl.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.cli.client.DataDirectory;
import io.loadctl.cli.logger.Logger;
import io.loadctl.proto.process.NativeLibraries;
import io.loadctl.proto.process.OutOfMemory;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.security.Security;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code loadctl} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // Java 17 takes these from the locale, which cron and containers do not set.
    StandardOutput out = new StandardOutput();
    System.setOut(utf8(out));
    System.setErr(utf8(new FileOutputStream(FileDescriptor.err)));
    OutOfMemory.endsProcess();
    int code = run(args);
    System.out.flush();
    Optional<String> loss = out.loss();
    loss.ifPresent(why -> System.err.println("error: cannot write to standard output: " + why));
    Signals.exit(loss.isEmpty() || code == ExitCode.INTERRUPTED ? code : ExitCode.FAILED);
  }

  private static int run(String[] args) {
    if (args.length > 0 && args[0].equals("logger")) {
      return Logger.run(Arrays.copyOfRange(args, 1, args.length));
    }
    // A pod keeps its name and changes its address; Java would remember the old one for 30 s.
    Security.setProperty("networkaddress.cache.ttl", "1");
    Security.setProperty("networkaddress.cache.negative.ttl", "1");
    CommandLine command = Commands.needed(args.length > 0 ? args[0] : "");
    if (args.length == 0) {
      command.usage(System.err);
      return ExitCode.BAD_INPUT;
    }
    return command
        .setExecutionStrategy(Main::execute)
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

  private static PrintStream utf8(OutputStream stream) {
    return new PrintStream(new BufferedOutputStream(stream), true, UTF_8);
  }
}
