package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ScheduleInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "pause",
    description =
        "Start no more runs of a schedule until it is resumed. A run that has started continues.",
    footer = {"%nExamples:", "  loadctl schedule pause nightly"})
final class PauseCommand implements Runnable {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    ScheduleInfo paused =
        ScheduleClient.call(client, stub -> stub.pauseSchedule(ScheduleClient.named(name)));
    System.out.println(client.json() ? ProtoJson.write(paused) : "paused " + name);
  }
}
