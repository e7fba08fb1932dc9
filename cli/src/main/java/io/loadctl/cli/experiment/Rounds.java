package io.loadctl.cli.experiment;

import io.grpc.StatusRuntimeException;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.Shell;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.coordinator.compare.Experiment;
import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/** Runs the warm-up and the rounds of an experiment, each run after its side's command. */
record Rounds(SideSpecs specs, Map<Side, String> commands, Runner runner, boolean quiet) {
  private static final Optional<String> INTERRUPTED = Optional.of("it was interrupted");

  /** Returns why it ended early, if it did. An error before the first run has ended is thrown. */
  Optional<String> run(int rounds, Experiment experiment) {
    for (int round = Experiment.WARM_UP; round <= rounds; round++) {
      long seed = ThreadLocalRandom.current().nextInt(1, 1_000_000_000);
      for (Side side : Experiment.order(round)) {
        show(
            ExperimentText.round(round)
                + (round == Experiment.WARM_UP ? "" : " of " + rounds)
                + ", side "
                + side);
        Optional<String> end;
        try {
          end = runSide(round, side, seed, experiment);
        } catch (StatusRuntimeException | Failure | BadInputException | UncheckedIOException e) {
          if (experiment.isEmpty() && !runner.isInterrupted()) {
            throw e;
          }
          end =
              Optional.ofNullable(
                      e instanceof StatusRuntimeException call
                          ? Dialer.reason(call)
                          : e.getMessage())
                  .or(() -> Optional.of(e.toString()));
        }
        if (end.isPresent()) {
          return runner.isInterrupted() ? INTERRUPTED : end;
        }
      }
    }
    return Optional.empty();
  }

  private Optional<String> runSide(int round, Side side, long seed, Experiment experiment) {
    String command = commands.getOrDefault(side, "");
    if (!command.isEmpty() && !runner.isInterrupted()) {
      runCommand("--before-" + side.name().toLowerCase(Locale.ROOT), command);
    }
    if (runner.isInterrupted()) {
      return INTERRUPTED;
    }
    RunReport report = runner.run(specs.of(side, seed)).report();
    experiment.add(round, side, report);
    show(RunState.headline(report) + ": " + Figures.printable(report.getVerdict()));
    if (RunState.of(report) == RunState.STOPPED) {
      return Optional.of("run " + report.getId() + " was stopped");
    }
    // A side that cannot run at all would otherwise fail in every round.
    return round == Experiment.WARM_UP && RunState.of(report) == RunState.FAILED
        ? Optional.of("the warm-up of " + side + " failed: " + report.getVerdict())
        : Optional.empty();
  }

  /** The command is never quoted, as it may hold a password. */
  private void runCommand(String flag, String command) {
    try {
      Process shell = Shell.start(command);
      runner.awaitUnlessInterrupted(shell.onExit());
      if (shell.isAlive()) {
        shell.descendants().forEach(ProcessHandle::destroy);
        shell.destroy();
      } else if (shell.exitValue() != 0) {
        throw new Failure("the command of " + flag + " failed with exit code " + shell.exitValue());
      }
    } catch (IOException e) {
      throw new Failure("the command of " + flag + " could not be started: " + e.getMessage(), e);
    }
  }

  private void show(String line) {
    if (!quiet) {
      System.err.println(line);
    }
  }
}
