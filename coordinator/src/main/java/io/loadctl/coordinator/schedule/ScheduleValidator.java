package io.loadctl.coordinator.schedule;

import io.loadctl.coordinator.compare.Baseline;
import io.loadctl.coordinator.file.FileRefs;
import io.loadctl.coordinator.history.History;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;

/** Checks a schedule when it is added, so that its mistakes do not wait for the night. */
record ScheduleValidator(FileSource files, History history, Webhooks webhooks) {
  private static final int MAX_BYTES = 256 << 10;

  /**
   * The schedule with its defaults. Its spec stays as given, so each run draws its own seed.
   *
   * @param checked a webhook or a spec that is as in this one is not checked again
   */
  Schedule check(Schedule given, Schedule checked, Instant now) {
    if (!given.getName().matches("[A-Za-z0-9][A-Za-z0-9._-]{0,39}")
        || given.getName().equals("latest")) {
      throw new BadInputException(
          "a schedule's name has up to 40 letters, digits, dots, dashes and underscores, and is not \"latest\"");
    }
    if (given.getSerializedSize() > MAX_BYTES) {
      throw new BadInputException(
          "the schedule is larger than the limit of 256 KiB; use fewer stages");
    }
    CronTimes times = CronTimes.of(given);
    if (times.next(now).isEmpty()) {
      throw new BadInputException(
          "--cron", "\"" + given.getCron() + "\" names a day that never comes");
    }
    if (!given.getWebhook().isEmpty() && !given.getWebhookEnv().isEmpty()) {
      throw new BadInputException("--webhook", "it cannot go with --webhook-env; keep one");
    }
    if (!List.of("", checked.getWebhook()).contains(given.getWebhook())
        || !List.of("", checked.getWebhookEnv()).contains(given.getWebhookEnv())) {
      BadInputException.require(
          !given.getWebhook().strip().endsWith(Webhooks.HIDDEN_PATH),
          "--webhook",
          "this is the URL as it is shown, without its path; give the whole URL");
      webhooks.address(given);
    }
    Schedule.Builder schedule =
        given.toBuilder()
            .setCron(given.getCron().strip())
            .setZone(times.zone().getId())
            .setOverlap(
                policy(
                    "--overlap", given.getOverlap(), List.of("skip", "queue", "replace", "allow")))
            .setWebhookOn(policy("--webhook-on", given.getWebhookOn(), List.of("all", "failure")))
            .setMissed(policy("--missed", given.getMissed(), List.of("skip", "run")));
    if (given.getSpec().getName().isEmpty()) {
      schedule.getSpecBuilder().setName(given.getName());
    }
    if (!schedule.getSpec().equals(checked.getSpec())) {
      checkRun(schedule.getSpec());
    }
    return schedule.build();
  }

  private void checkRun(RunSpec given) {
    if (!given.hasAgents() && !given.getAllAgents()) {
      throw new BadInputException(
          "--agents", "a schedule must say how many agents it needs: a number, or all");
    }
    WatchTarget.refuseLocal(given.getWatchList());
    Place.refuseClientOnly(given.getVerifyList());
    try {
      for (FileRef file : FileRefs.in(given)) {
        files.open(file);
      }
      Baseline.check(given, history);
    } catch (IOException e) {
      throw new BadInputException(TextFiles.reason(e));
    }
    for (StreamSpec stream : Specs.resolve(given, files).getStreamsList()) {
      if (stream.getLoad().getForever() && !stream.getLoad().hasCount()) {
        throw new BadInputException(
            "--duration", "a scheduled run must have an end, so it cannot be forever");
      }
    }
  }

  private static String policy(String flag, String given, List<String> known) {
    String word = given.isEmpty() ? known.get(0) : given.toLowerCase(Locale.ROOT);
    if (!known.contains(word)) {
      throw new BadInputException(flag, Suggestions.unknown("policy", given, known));
    }
    return word;
  }
}
