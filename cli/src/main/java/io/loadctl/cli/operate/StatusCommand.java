package io.loadctl.cli.operate;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.terminal.LiveTable;
import io.loadctl.cli.terminal.Progress;
import io.loadctl.cli.terminal.Summary;
import io.loadctl.proto.RunState;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code loadctl status}. */
@Command(
    name = "status",
    description = "Show how a run is doing.",
    footer = {
      "%nExamples:",
      "  loadctl status",
      "  loadctl status nightly --coordinator fleet:7070"
    })
public final class StatusCommand implements Runnable {
  @Parameters(
      arity = "0..1",
      paramLabel = "RUN",
      description = "An id, a name (its newest run) or latest, the default.")
  private String run = "latest";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    try (CoordinatorClient coordinator = client.open()) {
      RunReport report = coordinator.report(run);
      if (client.json()) {
        System.out.println(ProtoJson.write(report));
      } else if (RunState.of(report).isOver()) {
        System.out.print(Summary.of(report));
      } else {
        System.out.println(
            report.getId() + "  " + report.getState() + "\n" + Progress.line(report));
        System.out.print(LiveTable.of(report));
      }
    }
  }
}
