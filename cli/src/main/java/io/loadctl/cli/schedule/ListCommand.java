package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.terminal.Table;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.ScheduleInfo;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "list",
    description = "Show the schedules with their next times, or the last outcomes of one schedule.",
    footer = {"%nExamples:", "  loadctl schedule list", "  loadctl schedule list nightly"})
final class ListCommand implements Runnable {
  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "Show this schedule's last ten outcomes.")
  private String name = "";

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    List<ScheduleInfo> shown =
        ScheduleClient.call(client, ScheduleClient::list).stream()
            .filter(schedule -> name.isEmpty() || schedule.getName().equals(name))
            .toList();
    if (shown.isEmpty() && !name.isEmpty()) {
      throw new Failure("there is no schedule named " + name);
    }
    if (client.json()) {
      System.out.println(ProtoJson.write(shown));
    } else if (shown.isEmpty()) {
      System.out.println("no schedules");
    } else {
      System.out.print(overview(shown) + (name.isEmpty() ? "" : "\n" + firings(shown.get(0))));
    }
  }

  private static Table overview(List<ScheduleInfo> schedules) {
    Table table = new Table("NAME", "CRON", "ZONE", "NEXT", "LAST", "LAST RUN", "");
    for (ScheduleInfo schedule : schedules) {
      Firing last =
          schedule.hasLast()
              ? schedule.getLast()
              : schedule.getFiringsList().stream().findFirst().orElse(Firing.getDefaultInstance());
      String next =
          schedule.getNextList().stream().findFirst().orElse(schedule.getPaused() ? "paused" : "");
      table.row(
          schedule.getName(),
          schedule.getCron(),
          schedule.getZone(),
          orDash(next),
          orDash(last.getOutcome()),
          runOf(last),
          last.getOutcome().equals("passed") ? "" : last.getDetail());
    }
    return table;
  }

  private static Table firings(ScheduleInfo schedule) {
    Table table = new Table("DUE", "OUTCOME", "RUN", "WEBHOOK", "DETAIL");
    for (Firing firing : schedule.getFiringsList()) {
      table.row(
          firing.getDue(),
          firing.getOutcome(),
          runOf(firing),
          orDash(firing.getWebhook()),
          firing.getDetail());
    }
    return table;
  }

  /** A time that is queued or starting has an id, and no run yet. */
  private static String runOf(Firing firing) {
    return firing.getOutcome().matches("running|passed|failed|unjudged") ? firing.getRunId() : "-";
  }

  private static String orDash(String text) {
    return text.isEmpty() ? "-" : text;
  }
}
