package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ScheduleRef;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Remove a schedule. Its reports stay, and a run that is going goes on.",
    footer = {"%nExamples:", "  loadctl schedule remove nightly"})
final class RemoveCommand implements Callable<Integer> {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() throws IOException {
    ScheduleRef removed =
        ScheduleClient.call(client, stub -> stub.removeSchedule(ScheduleClient.named(name)));
    System.out.println(client.json() ? ProtoJson.write(removed) : "removed " + name);
    return ExitCode.PASSED;
  }
}
