package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ScheduleInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "resume",
    description = "Resume a paused schedule, from its next time on.",
    footer = {"%nExamples:", "  loadctl schedule resume nightly"})
final class ResumeCommand implements Runnable {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    ScheduleInfo resumed =
        ScheduleClient.call(client, stub -> stub.resumeSchedule(ScheduleClient.named(name)));
    System.out.println(
        client.json()
            ? ProtoJson.write(resumed)
            : "resumed " + name + "; next at " + String.join(", ", resumed.getNextList()));
  }
}
