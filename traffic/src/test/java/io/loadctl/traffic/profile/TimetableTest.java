package io.loadctl.traffic.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.loadctl.traffic.input.BadInputException;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TimetableTest {
  @Test
  void bothDirectionsOfThePlanAgreeThroughSeveralPasses() {
    long[] times = times(2000, 1);
    Timetable timetable = Timetable.decode(Timetable.of(2000, i -> times[i], 1).encode());
    Profile plan = TimedProfile.of(timetable, 5000, Profile.ENDLESS, false);

    for (int index = 0; index < 5000; index++) {
      long due = plan.dueAt(index);
      assertThat(due).isEqualTo(index / 2000 * timetable.passNanos() + times[index % 2000]);
      assertThat(plan.dueBefore(due)).isLessThanOrEqualTo(index);
      assertThat(plan.dueBefore(due + 1)).isGreaterThan(index);
    }
    assertThat(plan.dueAt(5000)).isEqualTo(Profile.ENDLESS);
    assertThat(plan.durationNanos()).isEqualTo(plan.dueAt(4999) + 1);
  }

  @Test
  void aLongLogFitsInTheSpecWithinTheToleranceThatItStates() {
    long[] times = times(600_000, 2);
    ByteString encoded = Timetable.of(times.length, i -> times[i], 10).encode();
    Timetable timetable = Timetable.decode(encoded);

    assertThat(encoded.size()).isLessThan(600_000);
    assertThat(timetable.toleranceNanos()).isBetween(1L, 10_000_000L);
    assertThat(
            IntStream.range(0, times.length)
                .mapToLong(i -> Math.abs(timetable.dueAt(i) - times[i] / 10))
                .max()
                .orElseThrow())
        .isLessThanOrEqualTo(timetable.toleranceNanos() + 1);
  }

  @Test
  void bytesThatAreNoTimetableAreRefused() {
    assertThatThrownBy(() -> Timetable.decode(ByteString.copyFromUtf8("nonsense")))
        .isInstanceOf(BadInputException.class);
  }

  /** Whole milliseconds, a third of them equal to the one before. */
  private static long[] times(int count, long seed) {
    Random random = new Random(seed);
    long[] times = new long[count];
    for (int i = 1; i < count; i++) {
      times[i] = times[i - 1] + Math.max(0, random.nextInt(60) - 20) * 1_000_000L;
    }
    return times;
  }
}
