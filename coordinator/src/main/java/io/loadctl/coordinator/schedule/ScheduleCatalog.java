package io.loadctl.coordinator.schedule;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.RunScheduleResponse;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.ScheduleRecord;
import io.loadctl.proto.v1.ScheduleRef;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.spec.Redaction;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What operators do to schedules. Any thread may call it; refusals are gRPC statuses. */
public final class ScheduleCatalog {
  private static final int MOST = 200;
  private static final int NEXT_TIMES = 3;

  private final ScheduleRecords records;
  private final ScheduleValidator validator;
  private final Runs runs;
  private final InstantSource clock;

  ScheduleCatalog(
      ScheduleRecords records, ScheduleValidator validator, Runs runs, InstantSource clock) {
    this.records = records;
    this.validator = validator;
    this.runs = runs;
    this.clock = clock;
  }

  public ScheduleInfo add(AddScheduleRequest request) {
    Instant now = clock.instant();
    String name = request.getSchedule().getName();
    List<ScheduleRecord> all = records.all();
    ScheduleRecord existing = named(all, name).orElse(ScheduleRecord.getDefaultInstance());
    Schedule.Builder given = request.getSchedule().toBuilder();
    if (request.getKeepWebhook() && (given.getWebhook() + given.getWebhookEnv()).isEmpty()) {
      given
          .setWebhook(existing.getSchedule().getWebhook())
          .setWebhookEnv(existing.getSchedule().getWebhookEnv());
    }
    given.setSpec(Redaction.restore(given.getSpec(), existing.getSchedule().getSpec()));
    Schedule schedule = validator.check(given.build(), now);
    if (!existing.hasSchedule() && all.size() >= MOST) {
      throw refusal(
          Status.RESOURCE_EXHAUSTED,
          "there are " + MOST + " schedules, which is the limit; remove one");
    }
    UnaryOperator<ScheduleRecord> change =
        before -> {
          boolean repeated =
              !request.getRequestId().isEmpty()
                  && request.getRequestId().equals(before.getRequestId());
          if (before.hasSchedule() && !request.getReplace() && !repeated) {
            throw refusal(
                Status.ALREADY_EXISTS,
                "there is a schedule named " + name + "; add --replace to change it");
          }
          Schedule old = before.getSchedule();
          if (old.equals(schedule)) {
            return before;
          }
          boolean sameTimes =
              old.getCron().equals(schedule.getCron()) && old.getZone().equals(schedule.getZone());
          return (sameTimes ? before : afterStoring(before, now))
              .toBuilder()
                  .setSchedule(schedule)
                  .setAddedBy(Access.caller(request.getAddedBy()))
                  .setRequestId(request.getRequestId())
                  .build();
        };
    return info(request.getDryRun() ? change.apply(existing) : records.edit(name, change));
  }

  public List<ScheduleInfo> list() {
    return records.all().stream().map(this::info).toList();
  }

  public ScheduleInfo pause(String name) {
    return info(edit(name, record -> record.toBuilder().setPaused(true).build()));
  }

  public ScheduleInfo resume(String name) {
    return info(
        edit(
            name,
            record ->
                record.getPaused()
                    ? afterStoring(record, clock.instant()).toBuilder().setPaused(false).build()
                    : record));
  }

  public ScheduleRef remove(String name) {
    edit(name, record -> ScheduleRecord.newBuilder().setSettledS(record.getSettledS()).build());
    return ScheduleRef.newBuilder().setName(name).build();
  }

  public RunScheduleResponse run(RunScheduleRequest request) {
    String name = request.getName();
    RunSpec spec =
        named(records.all(), name).orElseThrow(() -> unknown(name)).getSchedule().getSpec();
    StartRequest start =
        StartRequest.newBuilder()
            .setSpec(spec)
            .setRunId(request.getRunId())
            .setStartedBy(Access.caller(request.getStartedBy()))
            .build();
    String id = runs.start(start, name).getRunId();
    String now = clock.instant().toString();
    Firing firing =
        Firing.newBuilder()
            .setDue(now)
            .setFired(now)
            .setRunId(id)
            .setOutcome(FiringOutcome.RUNNING.word())
            .build();
    records.revise(
        name,
        record ->
            record.getFiringsList().stream().anyMatch(other -> other.getRunId().equals(id))
                ? record
                : FiringPolicy.add(record, firing));
    return RunScheduleResponse.newBuilder().setRunId(id).build();
  }

  private ScheduleRecord edit(String name, UnaryOperator<ScheduleRecord> change) {
    return records.edit(
        name,
        record -> {
          if (!record.hasSchedule()) {
            throw unknown(name);
          }
          return change.apply(record);
        });
  }

  private ScheduleInfo info(ScheduleRecord record) {
    Schedule schedule = record.getSchedule();
    ScheduleInfo.Builder info =
        ScheduleInfo.newBuilder()
            .setName(schedule.getName())
            .setCron(schedule.getCron())
            .setZone(schedule.getZone())
            .setPaused(record.getPaused())
            .setOverlap(schedule.getOverlap())
            .setMissed(schedule.getMissed())
            .setWebhook(Webhooks.shown(schedule))
            .setWebhookOn(schedule.getWebhookOn().isEmpty() ? "all" : schedule.getWebhookOn())
            .setAddedBy(record.getAddedBy())
            .addAllFirings(record.getFiringsList().stream().limit(FiringPolicy.SHOWN).toList())
            .setSpec(Redaction.of(schedule.getSpec()));
    // Until a first time has ended, one that the fleet keeps refusing tells the most.
    FiringPolicy.find(record, FiringOutcome::isResult)
        .or(
            () ->
                FiringPolicy.find(record, FiringOutcome.STARTING::equals)
                    .filter(starting -> !starting.getDetail().isEmpty()))
        .ifPresent(info::setLast);
    CronTimes times = CronTimes.of(schedule);
    Stream.iterate(
            times.next(clock.instant()), Optional::isPresent, time -> time.flatMap(times::next))
        .limit(record.getPaused() ? 0 : NEXT_TIMES)
        .flatMap(Optional::stream)
        .forEach(
            time ->
                info.addNext(
                    DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(times.zone()))));
    Redaction.hideInTexts(info, schedule.getSpec());
    return info.build();
  }

  private static ScheduleRecord afterStoring(ScheduleRecord record, Instant now) {
    return record.toBuilder()
        .setSettledS(Math.max(record.getSettledS(), now.getEpochSecond()))
        .build();
  }

  private static Optional<ScheduleRecord> named(List<ScheduleRecord> all, String name) {
    return all.stream().filter(record -> record.getSchedule().getName().equals(name)).findAny();
  }

  private StatusRuntimeException unknown(String name) {
    List<String> names =
        records.all().stream().map(record -> record.getSchedule().getName()).toList();
    return refusal(
        Status.NOT_FOUND,
        names.isEmpty()
            ? "unknown schedule \"" + name + "\"; there are none"
            : Suggestions.unknown("schedule", name, names));
  }

  private static StatusRuntimeException refusal(Status status, String why) {
    return status.withDescription(why).asRuntimeException();
  }
}
