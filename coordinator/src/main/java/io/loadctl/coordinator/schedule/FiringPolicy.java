package io.loadctl.coordinator.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * The policies for overlap and missed times, as functions from a record and the time to a record.
 */
final class FiringPolicy {
  /** A time may fire this late, which outlasts a change of leader. Later, it was missed. */
  static final Duration GRACE = Duration.ofMinutes(1);

  static final int SHOWN = 10;
  static final String PENDING = "pending";
  static final String NO_COORDINATOR = "no coordinator could fire it";

  private static final long IDS = 2_821_109_907_456L; // 36^8

  private FiringPolicy() {}

  /**
   * Notes every time that has come due, and lets a queued one start once its way is clear.
   *
   * @param leadingSince since when this coordinator has been firing schedules without a break
   */
  static ScheduleRecord advance(
      ScheduleRecord before, CronTimes times, Instant now, Instant leadingSince) {
    ScheduleRecord record = release(before, now);
    // Where runs may overlap, each late time can still have its own.
    Instant outageUntil =
        record.getSchedule().getOverlap().equals("allow")
            ? now.minus(GRACE)
            : Collections.max(List.of(now.minus(GRACE), leadingSince.minusSeconds(1)));
    while (!record.getPaused()) {
      Instant due = times.next(Instant.ofEpochSecond(record.getSettledS())).orElse(Instant.MAX);
      if (due.isAfter(now)) {
        break;
      }
      record =
          due.isAfter(outageUntil)
              ? fire(record, due, now, queues(record))
              : afterOutage(record, times, due, outageUntil, now);
    }
    return record;
  }

  /**
   * Deals with the times from {@code first} to {@code until}, at which no coordinator could fire.
   * Only the newest may still start. The others are missed and never skipped: a run that seems to
   * be in their way may only have lacked a coordinator to end it.
   */
  private static ScheduleRecord afterOutage(
      ScheduleRecord record, CronTimes times, Instant first, Instant until, Instant now) {
    Instant settled = Instant.ofEpochSecond(record.getSettledS());
    if (record.getSchedule().getMissed().equals("run") && hasRoom(record, true)) {
      return fire(record, times.last(settled, now), now, true);
    }
    Instant last = times.last(settled, until);
    if (last.isAfter(now.minus(GRACE)) && hasRoom(record, queues(record))) {
      if (last.equals(first)) {
        return fire(record, last, now, queues(record));
      }
      last = times.last(settled, last.minusSeconds(1));
    }
    String detail = NO_COORDINATOR + (last.equals(first) ? "" : ", nor any time since " + first);
    return note(
        record, last, end(record, Firing.getDefaultInstance(), FiringOutcome.MISSED, detail));
  }

  /** Eight characters like any run's id: it is in every header, so its length counts in sizes. */
  static String runId(String schedule, Instant due) {
    long hash =
        UUID.nameUUIDFromBytes((schedule + "@" + due).getBytes(UTF_8)).getLeastSignificantBits();
    return Long.toString(IDS + Math.floorMod(hash, IDS), Character.MAX_RADIX).substring(1);
  }

  /** The firing in a final state, and waiting for the webhook if there is one. */
  static Firing end(ScheduleRecord record, Firing firing, FiringOutcome outcome, String detail) {
    Schedule schedule = record.getSchedule();
    boolean callsWebhook =
        outcome.isResult()
            && !(outcome == FiringOutcome.PASSED && schedule.getWebhookOn().equals("failure"))
            && !(schedule.getWebhook() + schedule.getWebhookEnv()).isEmpty();
    return firing.toBuilder()
        .setOutcome(outcome.word())
        .setDetail(detail)
        .setWebhook(callsWebhook ? PENDING : "")
        .build();
  }

  /**
   * Puts the firing first, and forgets those past the tenth that are finished with, but for the
   * last result.
   */
  static ScheduleRecord add(ScheduleRecord record, Firing firing) {
    ScheduleRecord.Builder next = record.toBuilder().clearFirings().addFirings(firing);
    Optional<Firing> lastResult = find(record, FiringOutcome::isResult);
    for (Firing older : record.getFiringsList()) {
      if (next.getFiringsCount() < SHOWN
          || lastResult.filter(older::equals).isPresent()
          || !FiringOutcome.of(older).isFinal()
          || older.getWebhook().equals(PENDING)) {
        next.addFirings(older);
      }
    }
    return next.build();
  }

  /** The record with one firing changed; the same record if that firing is no longer as it was. */
  static ScheduleRecord replace(ScheduleRecord record, Firing before, Firing after) {
    int index = record.getFiringsList().indexOf(before);
    return index < 0 ? record : record.toBuilder().setFirings(index, after).build();
  }

  static Optional<Firing> find(ScheduleRecord record, Predicate<FiringOutcome> test) {
    return record.getFiringsList().stream()
        .filter(firing -> test.test(FiringOutcome.of(firing)))
        .findFirst();
  }

  private static ScheduleRecord release(ScheduleRecord record, Instant now) {
    Firing queued = find(record, FiringOutcome.QUEUED::equals).orElse(null);
    if (queued == null) {
      return record;
    }
    if (record.getPaused()) {
      return replace(
          record,
          queued,
          end(record, withoutRun(queued), FiringOutcome.SKIPPED, "the schedule was paused"));
    }
    return find(record, FiringOutcome::isGoing).isPresent()
        ? record
        : replace(record, queued, starting(queued, now));
  }

  private static ScheduleRecord fire(
      ScheduleRecord record, Instant due, Instant now, boolean mayQueue) {
    Firing firing =
        Firing.newBuilder().setRunId(runId(record.getSchedule().getName(), due)).build();
    Firing going = inTheWay(record).orElse(null);
    if (going == null) {
      return note(record, due, starting(firing, now));
    }
    return note(
        record,
        due,
        hasRoom(record, mayQueue)
            ? firing.toBuilder().setOutcome(FiringOutcome.QUEUED.word()).build()
            : end(record, withoutRun(firing), FiringOutcome.SKIPPED, whyBusy(going)));
  }

  private static Optional<Firing> inTheWay(ScheduleRecord record) {
    return record.getSchedule().getOverlap().equals("allow")
        ? Optional.empty()
        : find(record, FiringOutcome::isGoing);
  }

  /** Whether a time waits for the run before it. */
  private static boolean queues(ScheduleRecord record) {
    return !record.getSchedule().getOverlap().equals("skip");
  }

  /** Whether a time could start or be queued now. */
  private static boolean hasRoom(ScheduleRecord record, boolean mayQueue) {
    return inTheWay(record).isEmpty()
        || (mayQueue && find(record, FiringOutcome.QUEUED::equals).isEmpty());
  }

  /** A time that is starting has an id, but no run until the fleet takes it. */
  private static String whyBusy(Firing going) {
    return FiringOutcome.of(going) == FiringOutcome.RUNNING
        ? going.getRunId() + " was still running"
        : "an earlier time was still waiting to start"
            + (going.getDetail().isEmpty() ? "" : ": " + going.getDetail());
  }

  private static Firing withoutRun(Firing firing) {
    return firing.toBuilder().clearRunId().build();
  }

  private static Firing starting(Firing firing, Instant now) {
    return firing.toBuilder()
        .setOutcome(FiringOutcome.STARTING.word())
        .setFired(now.toString())
        .build();
  }

  private static ScheduleRecord note(ScheduleRecord record, Instant due, Firing firing) {
    return add(record, firing.toBuilder().setDue(due.toString()).build()).toBuilder()
        .setSettledS(due.getEpochSecond())
        .build();
  }
}
