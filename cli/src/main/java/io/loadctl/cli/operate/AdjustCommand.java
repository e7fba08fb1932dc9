package io.loadctl.cli.operate;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.profile.Rate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl adjust}. */
@Command(
    name = "adjust",
    description = "Change the rate of a run while it is running.",
    footer = {"%nExamples:", "  loadctl adjust latest --rate 50k --coordinator fleet:7070"})
public final class AdjustCommand implements Runnable {
  @Parameters(paramLabel = "RUN", description = "An id, a name (its newest run) or latest.")
  private String run = "";

  @Option(
      names = "--rate",
      required = true,
      paramLabel = "R",
      description = "Send at this rate from now on. 0 pauses the run.")
  private String rate = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    client.requireFleet("adjust", "; use start --ui, or --shape");
    BadInputException.at("--rate", () -> Rate.parse(rate));
    try (CoordinatorClient coordinator = client.open()) {
      RunRef adjusted =
          coordinator.control(
              stub -> stub.adjust(AdjustRequest.newBuilder().setRun(run).setRate(rate).build()));
      System.out.println(
          client.json() ? ProtoJson.write(adjusted) : adjusted.getRun() + " changes to " + rate);
    }
  }
}
