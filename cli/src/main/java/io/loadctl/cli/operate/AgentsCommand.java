package io.loadctl.cli.operate;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Table;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListAgentsRequest;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code loadctl agents}. */
@Command(
    name = "agents",
    description = "List the fleet's agents.",
    footer = {"%nExamples:", "  loadctl agents --coordinator fleet:7070"})
public final class AgentsCommand implements Runnable {
  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    try (CoordinatorClient coordinator = client.open()) {
      List<AgentInfo> agents =
          coordinator
              .control(stub -> stub.listAgents(ListAgentsRequest.getDefaultInstance()))
              .getAgentsList();
      System.out.print(client.json() ? ProtoJson.write(agents) + "\n" : table(agents));
      if (!client.isFleet()) {
        System.err.println(
            "Embedded agents exist only while they send; name a fleet with --coordinator.");
      }
    }
  }

  private static Table table(List<AgentInfo> agents) {
    Table table =
        new Table(
            "NAME", "STATE", "WEIGHT", "MAX RATE", "CLOCK OFFSET", "VERSION", "LABELS", "RUNS");
    for (AgentInfo agent : agents) {
      String labels =
          new TreeMap<>(agent.getLabelsMap())
              .entrySet().stream().map(Object::toString).collect(Collectors.joining(","));
      table.row(
          agent.getName(),
          agent.getState(),
          String.valueOf(agent.getWeight()),
          agent.getMaxRate() > 0 ? Figures.rate(agent.getMaxRate()) : "-",
          Figures.millis(agent.getClockOffsetMs()),
          agent.getVersion(),
          labels,
          String.join(",", agent.getRunsList()));
    }
    return table;
  }
}
