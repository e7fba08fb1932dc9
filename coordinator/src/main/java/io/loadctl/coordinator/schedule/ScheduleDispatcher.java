package io.loadctl.coordinator.schedule;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.history.History;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleEvent;
import io.loadctl.proto.v1.ScheduleRecord;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.traffic.input.BadInputException;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The leader's work: starts what is due, follows it, and tells the webhook. For one thread. */
final class ScheduleDispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleDispatcher.class);
  private static final Set<Status.Code> MAY_PASS =
      Set.of(
          Status.Code.UNAVAILABLE,
          Status.Code.DEADLINE_EXCEEDED,
          Status.Code.FAILED_PRECONDITION,
          Status.Code.RESOURCE_EXHAUSTED);

  private final ScheduleRecords records;
  private final Runs runs;
  private final Webhooks webhooks;
  private final Map<String, Instant> missingSince = new HashMap<>();

  ScheduleDispatcher(ScheduleRecords records, Runs runs, Webhooks webhooks) {
    this.records = records;
    this.runs = runs;
    this.webhooks = webhooks;
  }

  void step(Instant now, Instant leadingSince) {
    Set<String> events = new HashSet<>();
    for (ScheduleRecord record : records.all()) {
      record.getFiringsList().forEach(firing -> events.add(eventId(record, firing)));
      try {
        step(record, now, leadingSince);
      } catch (StatusRuntimeException | BadInputException e) {
        // One schedule's trouble must not hold up the others.
        LOG.warn("schedule {}: {}", record.getSchedule().getName(), e.getMessage());
      }
    }
    webhooks.retain(events);
  }

  private void step(ScheduleRecord before, Instant now, Instant leadingSince) {
    // Ends first, so that a run that has just ended does not count as an overlap.
    each(before, FiringOutcome.RUNNING, firing -> follow(before, firing, now));
    ScheduleRecord record =
        records.revise(
            before.getSchedule().getName(),
            current ->
                FiringPolicy.advance(
                    current, CronTimes.of(current.getSchedule()), now, leadingSince));
    each(record, FiringOutcome.STARTING, firing -> start(record, firing, now));
    if (record.getSchedule().getOverlap().equals("replace")
        && FiringPolicy.find(record, FiringOutcome.QUEUED::equals).isPresent()) {
      each(record, FiringOutcome.RUNNING, firing -> stop(record, firing));
    }
    for (Firing firing : record.getFiringsList()) {
      if (firing.getWebhook().equals(FiringPolicy.PENDING)) {
        webhooks
            .deliver(
                eventId(record, firing), record.getSchedule(), () -> event(record, firing), now)
            .ifPresent(
                result -> change(record, firing, firing.toBuilder().setWebhook(result).build()));
      }
    }
  }

  private void each(ScheduleRecord record, FiringOutcome outcome, UnaryOperator<Firing> action) {
    for (int i = record.getFiringsCount() - 1; i >= 0; i--) {
      Firing firing = record.getFirings(i);
      if (FiringOutcome.of(firing) == outcome) {
        change(record, firing, action.apply(firing));
      }
    }
  }

  private void change(ScheduleRecord record, Firing before, Firing after) {
    if (!after.equals(before)) {
      String name = record.getSchedule().getName();
      records.revise(name, current -> FiringPolicy.replace(current, before, after));
      boolean onlyWebhookChanged =
          after.getOutcome().equals(before.getOutcome()) && !before.getWebhook().isEmpty();
      LOG.info(
          "schedule {}, due {}: {}",
          name,
          after.getDue(),
          onlyWebhookChanged
              ? "webhook: " + after.getWebhook()
              : (after.getOutcome() + " " + after.getDetail()).strip());
    }
  }

  private Firing start(ScheduleRecord record, Firing firing, Instant now) {
    Firing running =
        firing.toBuilder().setOutcome(FiringOutcome.RUNNING.word()).clearDetail().build();
    Firing runless = firing.toBuilder().clearRunId().build();
    // A former leader may have started it and died before it could note that.
    if (report(firing).isPresent()) {
      return running;
    }
    if (record.getPaused()) {
      return FiringPolicy.end(record, runless, FiringOutcome.SKIPPED, "the schedule was paused");
    }
    boolean late = now.isAfter(Instant.parse(firing.getFired()).plus(FiringPolicy.GRACE));
    if (late && !firing.getDetail().isEmpty()) {
      return FiringPolicy.end(record, runless, FiringOutcome.REFUSED, firing.getDetail());
    }
    Schedule schedule = record.getSchedule();
    if (late && !schedule.getMissed().equals("run")) {
      return FiringPolicy.end(record, runless, FiringOutcome.MISSED, FiringPolicy.NO_COORDINATOR);
    }
    try {
      runs.start(
          StartRequest.newBuilder()
              .setSpec(schedule.getSpec())
              .setRunId(firing.getRunId())
              .setStartedBy("schedule " + schedule.getName())
              .build(),
          schedule.getName());
      return running;
    } catch (StatusRuntimeException e) {
      // After a change of leader, agents take a moment to come back.
      String why = reason(e);
      return MAY_PASS.contains(e.getStatus().getCode())
          ? firing.toBuilder().setDetail(why).build()
          : FiringPolicy.end(record, runless, FiringOutcome.REFUSED, why);
    }
  }

  static String reason(StatusRuntimeException refusal) {
    Status status = refusal.getStatus();
    return Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
  }

  private Firing follow(ScheduleRecord record, Firing firing, Instant now) {
    RunReport report = report(firing).orElse(null);
    if (report == null
        && now.isBefore(
            missingSince.computeIfAbsent(firing.getRunId(), id -> now).plus(FiringPolicy.GRACE))) {
      // It may be on a disk whose coordinator is just coming back.
      return firing;
    }
    missingSince.remove(firing.getRunId());
    if (report == null) {
      return FiringPolicy.end(
          record, firing, FiringOutcome.FAILED, "no coordinator has its report");
    }
    return Runs.isOver(report)
        ? FiringPolicy.end(
            record,
            firing,
            report.getPassed()
                ? FiringOutcome.PASSED
                : report.getUnjudged() ? FiringOutcome.UNJUDGED : FiringOutcome.FAILED,
            report.getVerdict())
        : firing;
  }

  private Firing stop(ScheduleRecord record, Firing firing) {
    runs.stop(
        StopRequest.newBuilder()
            .setRun(firing.getRunId())
            .setStoppedBy("the next run of schedule " + record.getSchedule().getName())
            .build());
    return firing;
  }

  private Optional<RunReport> report(Firing firing) {
    try {
      return firing.getRunId().isEmpty()
          ? Optional.empty()
          : Optional.of(runs.report(firing.getRunId()));
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.NOT_FOUND) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private ScheduleEvent event(ScheduleRecord record, Firing firing) {
    String name = record.getSchedule().getName();
    Optional<RunReport> run = report(firing);
    String link =
        webhooks.link(run.isPresent() ? "runs/" + firing.getRunId() : "schedules/" + name);
    ScheduleEvent.Builder event =
        ScheduleEvent.newBuilder()
            .setFormatVersion(1)
            .setText(WebhookText.of(name, firing, run, link))
            .setLink(link)
            .setSchedule(name)
            .setDue(firing.getDue())
            .setOutcome(firing.getOutcome())
            .setPassed(FiringOutcome.of(firing) == FiringOutcome.PASSED)
            .setRunId(firing.getRunId());
    run.ifPresent(report -> event.setReport(History.summary(report).toBuilder().clearSpec()));
    return event.build();
  }

  private static String eventId(ScheduleRecord record, Firing firing) {
    return firing.getRunId().isEmpty()
        ? record.getSchedule().getName() + "@" + firing.getDue()
        : firing.getRunId();
  }
}
