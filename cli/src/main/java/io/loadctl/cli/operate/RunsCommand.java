package io.loadctl.cli.operate;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Summary;
import io.loadctl.cli.terminal.Table;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl runs}. */
@Command(
    name = "runs",
    description = "List runs, newest first.",
    footer = {"%nExamples:", "  loadctl runs", "  loadctl runs --name nightly --limit 7 --json"})
public final class RunsCommand implements Runnable {
  @Option(names = "--name", paramLabel = "NAME", description = "List only runs of this name.")
  private String name = "";

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "List only the newest N runs. Default: all.")
  private int limit;

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    require(limit >= 0, "--limit", "it cannot be negative");
    ListRunsRequest request = ListRunsRequest.newBuilder().setName(name).setLimit(limit).build();
    try (CoordinatorClient coordinator = client.open()) {
      List<RunReport> runs = coordinator.control(stub -> stub.listRuns(request)).getRunsList();
      System.out.print(client.json() ? ProtoJson.write(runs) + "\n" : table(runs));
    }
  }

  private static Table table(List<RunReport> runs) {
    Table table =
        new Table("ID", "NAME", "RESULT", "STARTED", "TIME", "SENT", "RATE", "LOST", "BY");
    for (RunReport run : runs) {
      table.row(
          run.getId(),
          run.getName(),
          Summary.headline(run).toLowerCase(Locale.ROOT),
          run.getStartedAt().replaceFirst("\\.\\d+", ""),
          Figures.clock(run.getDurationS()),
          Figures.count(run.getTotals().getSent()),
          Figures.rate(run.getTotals().getRate()),
          run.getDelivery().hasLost() ? Figures.count(run.getDelivery().getLost()) : "-",
          run.getStartedBy());
    }
    return table;
  }
}
