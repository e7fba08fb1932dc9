package io.loadctl.cli.schedule;

import io.loadctl.traffic.input.BadInputException;
import picocli.CommandLine.Command;

/** {@code loadctl schedule}. */
@Command(
    name = "schedule",
    description = "Add, list and change recurring runs.",
    subcommands = {
      AddCommand.class,
      ListCommand.class,
      PauseCommand.class,
      ResumeCommand.class,
      RunCommand.class,
      RemoveCommand.class,
      PruneCommand.class
    },
    footer = {
      "%nExamples:",
      "  loadctl schedule add nightly --cron '0 2 * * *' --zone Europe/Berlin nightly.yaml",
      "  loadctl schedule list"
    })
public final class ScheduleCommand implements Runnable {
  @Override
  public void run() {
    throw new BadInputException("say what to do: schedule add, list, pause, resume, run or remove");
  }
}
