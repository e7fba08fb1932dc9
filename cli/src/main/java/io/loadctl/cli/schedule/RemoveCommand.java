package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ScheduleRef;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Remove a schedule. Its reports stay, and a run that has started continues.",
    footer = {"%nExamples:", "  loadctl schedule remove nightly"})
final class RemoveCommand implements Runnable {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    ScheduleRef removed =
        ScheduleClient.call(client, stub -> stub.removeSchedule(ScheduleClient.named(name)));
    System.out.println(client.json() ? ProtoJson.write(removed) : "removed " + name);
  }
}
