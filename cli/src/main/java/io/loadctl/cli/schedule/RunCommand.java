package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.RunScheduleResponse;
import java.util.UUID;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description = "Start a schedule's run now, and print its id.",
    footer = {"%nExamples:", "  loadctl wait $(loadctl schedule run nightly)"})
final class RunCommand implements Runnable {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    // Chosen here, so that asking a second coordinator starts no second run.
    String id = UUID.randomUUID().toString().substring(0, 8);
    RunScheduleRequest request =
        RunScheduleRequest.newBuilder()
            .setName(name)
            .setRunId(id)
            .setStartedBy(CoordinatorClient.user())
            .build();
    RunScheduleResponse started = ScheduleClient.call(client, stub -> stub.runSchedule(request));
    System.out.println(client.json() ? ProtoJson.write(started) : started.getRunId());
  }
}
