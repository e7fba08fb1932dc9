package io.loadctl.cli.schedule;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.start.RunChecks;
import io.loadctl.cli.start.SpecOptions;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.runtime.wire.Dialer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = "Add a recurring run. It takes a scenario file and the flags of start.",
    footer = {
      "%nExamples:",
      "  loadctl schedule add nightly --cron '0 2 * * *' --zone Europe/Berlin \\",
      "    --agents all --rate 200k --duration 10m --target tls://logs:6514",
      "  loadctl schedule add smoke --cron @hourly --replace smoke.yaml"
    })
final class AddCommand implements Runnable {
  @Parameters(index = "0", paramLabel = "NAME", description = "The schedule's name.")
  private String name = "";

  @Option(
      names = "--cron",
      required = true,
      paramLabel = "EXPR",
      description =
          "Start runs at these times: minute, hour, day, month and weekday, as in crontab(5). A field for seconds may come first. Names such as @daily work too.")
  private String cron = "";

  @Option(
      names = "--zone",
      paramLabel = "Z",
      description = "Read --cron in this time zone, such as Europe/Berlin. Default: UTC.")
  private String zone = "";

  @Option(
      names = "--overlap",
      paramLabel = "POLICY",
      description =
          "Choose what happens if the last run is still running: skip, queue, replace or allow. Default: skip.")
  private String overlap = "";

  @Option(
      names = "--missed",
      paramLabel = "POLICY",
      description =
          "Choose what happens if no coordinator was running at a due time: skip, or run once later. Default: skip.")
  private String missed = "";

  @Option(names = "--webhook", paramLabel = "URL", description = "Post each verdict here, as JSON.")
  private String webhook = "";

  @Option(
      names = "--webhook-env",
      paramLabel = "NAME",
      description =
          "Take the webhook's URL from this environment variable of the coordinators. Its name begins with LOADCTL_WEBHOOK.")
  private String webhookEnv = "";

  @Option(
      names = "--webhook-on",
      paramLabel = "WHEN",
      description = "Post every outcome (all), or only failures (failure). Default: all.")
  private String webhookOn = "";

  @Option(names = "--replace", description = "Replace the schedule of this name, if there is one.")
  private boolean replace;

  @Option(
      names = "--owner",
      paramLabel = "NAME",
      description = "Name the tool that manages this schedule, for schedule prune.")
  private @Nullable String owner;

  @Option(names = "--dry-run", description = "Only check it and show its next times.")
  private boolean dryRun;

  @Mixin private SpecOptions spec = new SpecOptions();
  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    UnresolvedRun unresolved = spec.unresolved();
    ScheduleClient.requireFleet(client);
    RunSpec resolved = RunChecks.resolve(unresolved);
    AddScheduleRequest request =
        AddScheduleRequest.newBuilder()
            .setSchedule(
                Schedule.newBuilder()
                    .setName(name)
                    .setCron(cron)
                    .setZone(zone)
                    .setSpec(
                        dryRun && !unresolved.files().all().isEmpty()
                            ? RunChecks.withoutFiles(resolved)
                            : unresolved.spec())
                    .setOverlap(overlap)
                    .setMissed(missed)
                    .setWebhook(webhook)
                    .setWebhookEnv(webhookEnv)
                    .setWebhookOn(webhookOn))
            .setReplace(replace)
            .setDryRun(dryRun)
            .setAddedBy(owner == null ? CoordinatorClient.user() : PruneCommand.addedBy(owner))
            .setRequestId(UUID.randomUUID().toString())
            .build();
    try (CoordinatorClient coordinator = client.open()) {

      if (!dryRun) {
        coordinator.upload(unresolved.files().all(), unresolved.files());
      }
      ScheduleInfo added = add(coordinator, request);
      added.getWarningsList().forEach(warning -> System.err.println("warning: " + warning));
      String next =
          added.getPaused() ? "it is paused" : "next at " + String.join(", ", added.getNextList());
      System.out.println(
          client.json()
              ? ProtoJson.write(added)
              : (dryRun ? "would schedule " : "scheduled ") + name + "; " + next);
    }
  }

  private static ScheduleInfo add(CoordinatorClient coordinator, AddScheduleRequest request) {
    try {
      return ScheduleClient.call(coordinator, stub -> stub.addSchedule(request));
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.ALREADY_EXISTS) {
        throw new Failure(Dialer.reason(e) + "; add --replace to change it", e);
      }
      throw e;
    }
  }
}
