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
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.spec.Redaction;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What operators do to schedules. Any thread may call it; refusals are gRPC statuses. */
public final class ScheduleCatalog {
  /** In {@code added_by}, this begins the name of a tool that prunes its own schedules. */
  public static final String OWNER_PREFIX = "owner:";

  private static final int MOST = 200;
  private static final int NEXT_TIMES = 3;
  private static final String CANNOT_RUN = "it could not run now: ";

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
    Schedule schedule =
        validator.check(given.build(), Schedule.getDefaultInstance(), clock.instant());
    if (!existing.hasSchedule() && all.size() >= MOST) {
      throw refusal(
          Status.RESOURCE_EXHAUSTED,
          "there are " + MOST + " schedules, which is the limit; remove one");
    }
    String caller = Access.caller(request.getAddedBy());
    OptionalInt version =
        request.hasVersion() ? OptionalInt.of(request.getVersion()) : OptionalInt.empty();
    UnaryOperator<ScheduleRecord> change =
        before -> {
          boolean repeated =
              !request.getRequestId().isEmpty()
                  && request.getRequestId().equals(before.getRequestId());
          if (before.hasSchedule() && !request.getReplace() && !repeated) {
            throw refusal(Status.ALREADY_EXISTS, "there is a schedule named " + name + " already");
          }
          ScheduleRecord.Builder after = changed(before, schedule, version, caller);
          if (!before.hasSchedule()) {
            after.setAddedBy(caller).setRequestId(request.getRequestId());
          } else if (caller.startsWith(OWNER_PREFIX)) {
            after.setAddedBy(caller);
          }
          return after.build();
        };
    return infoWithWarnings(
        request.getDryRun() ? change.apply(existing) : records.edit(name, change));
  }

  /**
   * Changes a part of a schedule. What the change leaves alone is not checked again, so the time of
   * a schedule can be changed even if its run would be refused today.
   *
   * @param version the one that the caller has read, if any other is to be refused
   */
  public ScheduleInfo change(
      String name, OptionalInt version, String changedBy, UnaryOperator<Schedule> change) {
    return infoWithWarnings(
        records.edit(
            name,
            before -> {
              if (!before.hasSchedule()) {
                requireVersion(before, name, version);
                throw unknown(name);
              }
              Schedule old = before.getSchedule();
              Schedule schedule = validator.check(change.apply(old), old, clock.instant());
              return changed(before, schedule, version, Access.caller(changedBy)).build();
            }));
  }

  public List<ScheduleInfo> list() {
    return records.all().stream().map(this::info).toList();
  }

  /** As it is stored, with its secrets. */
  public RunSpec spec(String name) {
    return stored(name).getSchedule().getSpec();
  }

  /** Why the fleet could not start its run now, or not all of it. It asks the agents. */
  public List<String> warnings(String name) {
    return infoWithWarnings(stored(name)).getWarningsList();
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
    edit(
        name,
        record ->
            ScheduleRecord.newBuilder()
                .setSettledS(record.getSettledS())
                .setVersion(record.getVersion())
                .build());
    return ScheduleRef.newBuilder().setName(name).build();
  }

  public RunScheduleResponse run(RunScheduleRequest request) {
    String name = request.getName();
    StartRequest start =
        StartRequest.newBuilder()
            .setSpec(spec(name))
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

  private ScheduleRecord stored(String name) {
    return named(records.all(), name).orElseThrow(() -> unknown(name));
  }

  /** The record with this schedule as its next version, if that is a change at all. */
  private ScheduleRecord.Builder changed(
      ScheduleRecord before, Schedule schedule, OptionalInt version, String caller) {
    Schedule old = before.getSchedule();
    // So a request whose answer was lost is no conflict with itself.
    if (old.equals(schedule)) {
      return before.toBuilder();
    }
    requireVersion(before, schedule.getName(), version);
    boolean sameTimes =
        old.getCron().equals(schedule.getCron()) && old.getZone().equals(schedule.getZone());
    int next = before.getVersion() + 1;
    return (sameTimes ? before : afterStoring(before, clock.instant()))
        .toBuilder()
            .setSchedule(schedule)
            .setVersion(next)
            .setFirstVersion(before.hasSchedule() ? before.getFirstVersion() : next)
            .setChangedBy(caller);
  }

  private static void requireVersion(ScheduleRecord record, String name, OptionalInt version) {
    if (version.isEmpty() || (record.hasSchedule() && record.getVersion() == version.getAsInt())) {
      return;
    }
    String since =
        record.hasSchedule()
            ? "was changed by %s, and is version %d now"
                .formatted(record.getChangedBy(), record.getVersion())
            : "was removed";
    throw refusal(
        Status.ABORTED,
        "nothing was saved: since you read version %d, the schedule %s %s"
            .formatted(version.getAsInt(), name, since));
  }

  /** The fleet may be another by the time that it fires, so nothing here is an error. */
  private List<String> tryToStart(Schedule schedule) {
    StartRequest trial =
        StartRequest.newBuilder().setSpec(schedule.getSpec()).setDryRun(true).build();
    try {
      return runs.start(trial).getWarningsList();
    } catch (StatusRuntimeException e) {
      return List.of(CANNOT_RUN + ScheduleDispatcher.reason(e));
    } catch (BadInputException e) {
      return List.of(CANNOT_RUN + e.getMessage());
    }
  }

  private ScheduleInfo infoWithWarnings(ScheduleRecord record) {
    return info(record, tryToStart(record.getSchedule()));
  }

  private ScheduleInfo info(ScheduleRecord record) {
    return info(record, List.of());
  }

  private ScheduleInfo info(ScheduleRecord record, List<String> warnings) {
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
            .setChangedBy(record.getChangedBy())
            .setVersion(record.getVersion())
            .setFirstVersion(record.getFirstVersion())
            .addAllFirings(record.getFiringsList().stream().limit(FiringPolicy.SHOWN).toList())
            .addAllWarnings(warnings)
            .setRunning(FiringPolicy.find(record, FiringOutcome.RUNNING::equals).isPresent())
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
