package io.loadctl.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.cli.logger.Logger;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.security.Security;
import java.util.Arrays;
import picocli.CommandLine;

/** The {@code loadctl} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // Java 17 takes these from the locale, which cron and containers do not set.
    System.setOut(utf8(FileDescriptor.out));
    System.setErr(utf8(FileDescriptor.err));
    Signals.exit(run(args));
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
        .setParameterExceptionHandler((e, ignored) -> CommandErrors.usage(e))
        .setExecutionExceptionHandler((e, line, parsed) -> CommandErrors.thrown(e))
        .execute(args);
  }

  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(new BufferedOutputStream(new FileOutputStream(stream)), true, UTF_8);
  }
}
