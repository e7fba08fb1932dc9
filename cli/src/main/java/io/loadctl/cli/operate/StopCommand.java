package io.loadctl.cli.operate;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.StopResponse;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl stop}. */
@Command(
    name = "stop",
    description = "Stop a run on the whole fleet, or every run.",
    footer = {
      "%nExamples:",
      "  loadctl stop latest --coordinator fleet:7070",
      "  loadctl stop --all --coordinator fleet:7070"
    })
public final class StopCommand implements Runnable {
  @Parameters(
      arity = "0..1",
      paramLabel = "RUN",
      description = "An id, a name (its newest run) or latest.")
  private String run = "";

  @Option(names = "--all", description = "Stop every run.")
  private boolean all;

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    client.requireFleet("stop", "; press Ctrl-C there");
    require(all == run.isEmpty(), "give either a run or --all");
    StopRequest request =
        StopRequest.newBuilder()
            .setRun(run)
            .setAll(all)
            .setStoppedBy(CoordinatorClient.user())
            .build();
    try (CoordinatorClient coordinator = client.open()) {
      StopResponse stopped = coordinator.control(stub -> stub.stop(request));
      if (client.json()) {
        System.out.println(ProtoJson.write(stopped));
      } else if (stopped.getRunIdsCount() == 0) {
        System.out.println("nothing was running");
      } else {
        stopped.getRunIdsList().forEach(id -> System.out.println("stopping " + id));
      }
    }
  }
}
