package io.loadctl.cli.learn;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.scenario.ScenarioFile;
import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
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
      "It replaces the personal values that it recognises, and lists the words that remain."
          + " This is no guarantee of anonymity: read the scenario before you share it."
    },
    footer = {
      "%nExamples:",
      "  loadctl learn /var/log/syslog /var/log/syslog.2.gz --output syslog.yaml",
      "  journalctl --since today | loadctl learn - --output today.yaml",
      "  loadctl preview syslog.yaml"
    })
public final class LearnCommand implements Callable<Integer> {
  private static final String STANDARD = "-";

  @Parameters(
      arity = "1..*",
      paramLabel = "SAMPLE",
      description = "A log file, plain or gzip, or - for standard input.")
  private List<Path> samples = List.of();

  @Option(
      names = "--output",
      paramLabel = "FILE.yaml",
      description = "Where to write the scenario. Default: standard output.")
  private Path output = Path.of(STANDARD);

  @Override
  public Integer call() throws IOException {
    boolean toFile = !output.toString().equals(STANDARD);
    if (toFile) {
      checkOutput();
    }
    Learner learner = new Learner();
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
    return ExitCode.PASSED;
  }

  /** Before the samples are read, as that may take minutes and a pipe can be read only once. */
  private void checkOutput() throws IOException {
    OutputFiles.checkWritable("--output", output);
    OutputFiles.checkDistinct("--output", output, samples);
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
