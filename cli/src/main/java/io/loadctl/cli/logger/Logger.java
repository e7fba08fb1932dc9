package io.loadctl.cli.logger;

import io.loadctl.cli.policy.PolicyPaths;
import io.loadctl.traffic.input.TextFiles;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code logger} command. */
public final class Logger {
  private Logger() {}

  /** Runs it with the arguments that follow the word {@code logger}, and returns its exit code. */
  public static int run(String[] args) {
    StandardStreams console = new StandardStreams(System.in, System.out, System.err);
    boolean posix = System.getenv("POSIXLY_CORRECT") != null;
    return run(
        new GetoptParser(Octets.arguments(args), posix),
        console,
        Clock.system(ZoneId.systemDefault()));
  }

  static int run(GetoptParser arguments, StandardStreams console, Clock clock) {
    try {
      LoggerSettings settings = new LoggerSettings();
      for (GetoptParser.Given given = arguments.next(); given != null; given = arguments.next()) {
        if (given.option() == LoggerOption.HELP || given.option() == LoggerOption.VERSION) {
          console
              .out()
              .print(given.option() == LoggerOption.HELP ? LoggerOption.help() : version());
          console.out().flush();
          return 0;
        }
        settings.apply(given, console);
      }
      log(settings, arguments.operands(), console, clock);
      return 0;
    } catch (LoggerException e) {
      console.warn(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      console.warn("cannot read the input: " + TextFiles.reason(e));
    }
    return 1;
  }

  private static void log(
      LoggerSettings settings, List<String> words, StandardStreams console, Clock clock)
      throws IOException {
    try (InputStream in = open(settings.file, console.in())) {
      if (settings.file != null && !words.isEmpty()) {
        console.warn("--file <file> and <message> are mutually exclusive, the file is ignored");
      }
      if (settings.journald) {
        journal(settings, in, console);
        return;
      }
      // The words of one command line are no load.
      boolean limited = words.isEmpty() && !settings.noAct && !PolicyPaths.find().isEmpty();
      try (Destination destination =
          new Destination(settings, console, limited ? new LoggerPolicy() : null)) {
        MessageSplitter messages =
            new MessageSplitter(settings, new LoggerHeader(settings, clock), destination);
        if (words.isEmpty()) {
          messages.sendLines(in);
        } else {
          messages.sendWords(words);
        }
      }
    }
  }

  private static void journal(
      LoggerSettings settings, InputStream standard, StandardStreams console) throws IOException {
    try (InputStream in = open(settings.journalFile, standard)) {
      JournalEntry entry = JournalEntry.read(in);
      if (settings.stderr) {
        entry.fields().forEach(console::echo);
      }
      if (!settings.noAct) {
        entry.send();
      }
    }
  }

  private static InputStream open(@Nullable String file, InputStream standard) {
    try {
      return file == null
          ? standard
          : new BufferedInputStream(new FileInputStream(Octets.text(file)));
    } catch (FileNotFoundException e) {
      throw new LoggerException("cannot open " + Octets.of(String.valueOf(e.getMessage())));
    }
  }

  private static String version() {
    return "logger from loadctl, with the options of util-linux 2.38\n";
  }
}
