package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ScheduleInfo;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "resume",
    description = "Resume a paused schedule, from its next time on.",
    footer = {"%nExamples:", "  loadctl schedule resume nightly"})
final class ResumeCommand implements Callable<Integer> {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() throws IOException {
    ScheduleInfo resumed =
        ScheduleClient.call(client, stub -> stub.resumeSchedule(ScheduleClient.named(name)));
    System.out.println(
        client.json()
            ? ProtoJson.write(resumed)
            : "resumed " + name + "; next at " + String.join(", ", resumed.getNextList()));
    return ExitCode.PASSED;
  }
}
