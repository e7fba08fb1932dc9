package io.loadctl.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.logger.Logger;
import io.loadctl.runtime.process.OutOfMemory;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Optional;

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
    return CommandRunner.run(args);
  }

  private static PrintStream utf8(OutputStream stream) {
    return new PrintStream(new BufferedOutputStream(stream), true, UTF_8);
  }
}
