package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.coordinator.schedule.ScheduleCatalog;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ScheduleRef;
import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "prune",
    description = "Remove the schedules of one owner, except those that are named.",
    footer = {"%nExamples:", "  loadctl schedule prune --owner ansible nightly smoke"})
final class PruneCommand implements Runnable {
  @Parameters(paramLabel = "KEEP", description = "The schedules that stay.")
  private List<String> kept = new ArrayList<>();

  @Option(
      names = "--owner",
      required = true,
      paramLabel = "NAME",
      description = "Remove only schedules that were added with this --owner.")
  private String owner = "";

  @Mixin private ClientOptions client = new ClientOptions();

  /** What a schedule of this owner has in {@code added_by}. No user's name holds a colon. */
  static String addedBy(String owner) {
    if (!owner.matches("[\\w./-]{1,128}")) {
      throw new BadInputException(
          "--owner", "use up to 128 letters, digits, dots, dashes, slashes and underscores");
    }
    return ScheduleCatalog.OWNER_PREFIX + owner;
  }

  @Override
  public void run() {
    String addedBy = addedBy(owner);
    ScheduleClient.requireFleet(client);
    try (CoordinatorClient coordinator = client.open()) {
      List<ScheduleRef> dropped =
          ScheduleClient.call(coordinator, ScheduleClient::list).stream()
              // The coordinator adds the name in the caller's certificate, after a space.
              .filter(schedule -> (schedule.getAddedBy() + " ").startsWith(addedBy + " "))
              .filter(schedule -> !kept.contains(schedule.getName()))
              .map(schedule -> ScheduleClient.named(schedule.getName()))
              .toList();
      for (ScheduleRef schedule : dropped) {
        ScheduleClient.call(coordinator, stub -> stub.removeSchedule(schedule));
        if (!client.json()) {
          System.out.println("removed " + schedule.getName());
        }
      }
      if (client.json()) {
        System.out.println(ProtoJson.write(dropped));
      }
    }
  }
}
