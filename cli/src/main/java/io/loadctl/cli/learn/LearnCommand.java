package io.loadctl.cli.learn;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.scenario.ScenarioFile;
import io.loadctl.cli.terminal.StandardError;
import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl learn}. */
@Command(
    name = "learn",
    description = {
      "Write a scenario whose traffic resembles samples of a real log.",
      "It replaces every value that it does not know to be harmless, and lists those words on the"
          + " terminal. Keys and programs' names stay. This is no guarantee of anonymity: read the"
          + " scenario before you share it."
    },
    footer = {
      "%nExamples:",
      "  loadctl learn /var/log/syslog /var/log/syslog.2.gz --output syslog.yaml",
      "  journalctl --since today | loadctl learn - --output today.yaml",
      "  loadctl learn app.log --keep checkout,eu-west-1 --output app.yaml",
      "  loadctl preview syslog.yaml"
    })
public final class LearnCommand implements Callable<Integer> {
  private static final String STANDARD = "-";
  private static final int MAX_KEEP_FILE_BYTES = 1 << 20;

  @Parameters(
      arity = "1..*",
      paramLabel = "SAMPLE",
      description = "A log file, plain or gzip, or - for standard input.")
  private List<Path> samples = List.of();

  @Option(
      names = "--output",
      paramLabel = "FILE.yaml",
      description = "Write the scenario to this file. Default: standard output.")
  private Path output = Path.of(STANDARD);

  @Option(
      names = "--keep",
      split = ",",
      paramLabel = "WORD",
      description =
          "Let these words of the sample stay in the scenario, in any letter case. Repeatable.")
  private List<String> keep = new ArrayList<>();

  @Option(
      names = "--keep-file",
      paramLabel = "FILE",
      description =
          "Read words for --keep from this file. Line ends, spaces or commas separate them. Repeatable.")
  private List<Path> keepFiles = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    boolean toFile = !output.toString().equals(STANDARD);
    if (toFile) {
      checkOutput();
    }
    Learner learner = new Learner(keptWords());
    for (Path sample : samples) {
      BadInputException.check(
          isStandard(sample) ? "standard input" : sample.toString(), () -> read(sample, learner));
    }
    LearntScenario scenario = learner.finish();
    if (toFile) {
      OutputFiles.replace(output, scenario.yaml());
      System.out.println(LearnSummary.text(scenario, output.toString()));
    } else {
      System.out.print(scenario.yaml());
      System.err.println(LearnSummary.text(scenario, "standard output"));
    }
    showReplaced(scenario.pattern().words());
    return ExitCode.PASSED;
  }

  private KeptWords keptWords() {
    List<String> words = new ArrayList<>(keep);
    for (Path file : keepFiles) {
      TextFiles.read(file, MAX_KEEP_FILE_BYTES)
          .lines()
          .filter(line -> !line.strip().startsWith("#"))
          .forEach(line -> words.addAll(List.of(line.split("[\\s,;]+"))));
    }
    return new KeptWords(words);
  }

  /** They may be secrets, so they must not end up in a file or in the log of a CI job. */
  private static void showReplaced(SampleWords words) {
    if (words.replaced().isEmpty()) {
      return;
    }
    System.err.println(
        StandardError.isTerminal()
            ? "\n" + LearnSummary.replaced(words)
            : "The replaced words are listed only on a terminal. Run it in one to choose words for --keep.");
  }

  /** Before the samples are read, as that may take minutes and a pipe can be read only once. */
  private void checkOutput() throws IOException {
    OutputFiles.checkWritable("--output", output);
    OutputFiles.checkDistinct("--output", output, samples);
    OutputFiles.checkDistinct("--output", output, keepFiles);
    if (Files.isRegularFile(output) && Files.size(output) > 0 && !ScenarioFile.isOne(output)) {
      throw new BadInputException(
          "--output " + output,
          "this file is there already and is not a scenario; give another name, or remove it");
    }
  }

  private static void read(Path sample, Learner learner) {
    if (isStandard(sample)) {
      System.err.println("reading the sample from standard input until it ends");
    }
    try (InputStream in = isStandard(sample) ? System.in : Files.newInputStream(sample)) {
      learner.read(in);
    } catch (IOException e) {
      throw new BadInputException("cannot read it: " + TextFiles.reason(e));
    }
  }

  private static boolean isStandard(Path file) {
    return file.toString().equals(STANDARD);
  }
}
