package io.loadctl.cli.imitate;

import static io.loadctl.cli.imitate.FlagChecks.warnIf;
import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.start.LocalFiles;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.Contents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of loggen that send a file's lines. */
final class LoggenFile {
  @Option(
      names = {"-R", "--read-file"},
      paramLabel = "FILE",
      description = "Send this file's syslog messages on each connection; - is standard input.")
  private @Nullable String name;

  @Option(
      names = {"-l", "--loop-reading"},
      description = "Start again at the file's end.")
  private boolean loop;

  @Option(
      names = {"-d", "--dont-parse"},
      description = "Send the lines as they are, with no new header.")
  private boolean verbatim;

  @Option(
      names = "--skip-tokens",
      paramLabel = "N",
      description = "Drop this many words from the start of each line before parsing it.")
  private int skippedWords;

  boolean isGiven() {
    return name != null;
  }

  boolean isParsed() {
    return !verbatim;
  }

  void check() {
    require(skippedWords >= 0, "--skip-tokens", "it cannot be negative");
    warnIf(
        !isGiven() && (loop || verbatim || skippedWords > 0),
        "-l, -d and --skip-tokens are ignored without -R");
    warnIf(isGiven() && verbatim && skippedWords > 0, "--skip-tokens is ignored with -d");
  }

  /**
   * @param shared whether one stream sends the file once for each of several connections
   */
  void configure(TranslatedSettings run, boolean rfc5424, boolean shared) throws IOException {
    if (loop || shared) {
      run.on("loop");
    }
    if (name == null || verbatim) {
      run.from("--read-file", "replay", name);
      return;
    }
    String given = name;
    LocalFiles files = new LocalFiles();
    Path original = files.open(BadInputException.at("--read-file", () -> files.add(given)));
    Path rewritten = Files.createTempFile("loadctl", ".loggen");
    Signals.deleteOnExit(rewritten);
    new LoggenHeaders(rfc5424, skippedWords).rewrite(original, rewritten);
    run.from("--read-file", "replay", rewritten.toString()).on("retime");
  }

  /** The lines of the run's file, if the run ends with the last of them. */
  OptionalLong linesToSend(UnresolvedRun unresolved) {
    if (!isGiven() || loop) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(
        Contents.replay(unresolved.spec().getStreams(0).getContent(), unresolved.files())
            .orElseThrow()
            .lines());
  }
}
