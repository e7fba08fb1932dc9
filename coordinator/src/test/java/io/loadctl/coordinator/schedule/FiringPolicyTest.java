package io.loadctl.coordinator.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleRecord;
import java.time.Instant;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FiringPolicyTest {
  /** The schedule fires every 20 s, and last did at 0 s. Outcomes are newest first. */
  @ParameterizedTest
  @CsvSource({
    // overlap, missed, the run of 0 s, leading since, now, outcomes
    "skip, skip, running, 0, 22, skipped@20 running@0",
    "skip, skip, running, 20, 20, skipped@20 running@0",
    "skip, skip, running, 25, 25, missed@20 running@0",
    "skip, skip, running, 65, 65, missed@60 running@0",
    "skip, skip, running, 60, 60, skipped@60 missed@40 running@0",
    "skip, skip, passed, 25, 25, starting@20 passed@0",
    "skip, skip, passed, 65, 65, starting@60 missed@40 passed@0",
    "skip, skip, passed, 605, 605, starting@600 missed@580 passed@0",
    "skip, run, passed, 65, 65, starting@60 passed@0",
    "skip, run, running, 65, 65, queued@60 running@0",
    "queue, skip, running, 65, 65, queued@60 missed@40 running@0",
    "allow, skip, running, 85, 85, starting@80 starting@60 starting@40 missed@20 running@0"
  })
  void aTimeWithoutACoordinatorStartsLateOrIsMissedAndIsNeverSkipped(
      String overlap, String missed, String earlier, long since, long now, String expected) {
    Schedule schedule =
        Schedule.newBuilder()
            .setName("s")
            .setCron("*/20 * * * * *")
            .setOverlap(overlap)
            .setMissed(missed)
            .build();
    ScheduleRecord before =
        ScheduleRecord.newBuilder()
            .setSchedule(schedule)
            .addFirings(Firing.newBuilder().setDue(Instant.EPOCH.toString()).setOutcome(earlier))
            .build();

    ScheduleRecord after =
        FiringPolicy.advance(
            before,
            CronTimes.of(schedule),
            Instant.ofEpochSecond(now),
            Instant.ofEpochSecond(since));

    assertThat(
            after.getFiringsList().stream()
                .map(
                    each -> each.getOutcome() + "@" + Instant.parse(each.getDue()).getEpochSecond())
                .collect(Collectors.joining(" ")))
        .isEqualTo(expected);
  }
}
