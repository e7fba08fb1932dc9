package io.loadctl.traffic.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.share.Share;
import io.loadctl.traffic.spec.Settings;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfilesTest {
  private static final long SECOND = 1_000_000_000;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rate=200k | 2000000 | 10",
        "rate=0.5 | 5 | 10",
        "rate=0.1;duration=30s | 3 | 30",
        "rate=0.7;duration=1h | 2520 | 3600",
        "rate=100M;duration=7d | 60480000000000 | 604800",
        "rate=1000;count=100003 | 100003 | 100.003",
        "rate=1000;count=500;duration=1m | 500 | 0.5",
        "rate=1000;count=1M;duration=2s | 2000 | 2",
        "shape=ramp(0, 1000) | 5000 | 10",
        "shape=ramp(0, 100, 2s);shape=hold(100, 3s) | 400 | 5",
        "shape=ramp(100, 0, 2s);duration=6s | 300 | 6",
        "shape=bursts(100, 1s, 9s);count=200 | 200 | 11"
      })
  void aPlanHasTheTotalAndLengthThatWereAskedFor(String settings, long total, double seconds) {
    Profile profile = profile(settings);
    assertThat(profile.total()).isEqualTo(total);
    assertThat(profile.dueBefore(Profile.ENDLESS)).isEqualTo(total);
    assertThat(profile.durationNanos() / 1e9).isCloseTo(seconds, within(1e-8));
  }

  @Property(seed = "3", tries = 400)
  void forEveryShapeTheAgentsTotalsAddUpToTheIntegral(
      @ForAll @IntRange(max = 5) int kind,
      @ForAll @IntRange(min = 1, max = 100_000) int a,
      @ForAll @IntRange(max = 100_000) int b,
      @ForAll @IntRange(min = 1, max = 50) int n,
      @ForAll @IntRange(min = 1, max = 200) int agents,
      @ForAll boolean poisson) {
    long seconds = 12L * n;
    long[] integrals = {
      a * seconds,
      (a + b) * seconds / 2,
      (a + b) * seconds / 2,
      a * (seconds - 3) + b * 3L,
      (a + b) * seconds / 2,
      a * seconds / 4
    };
    Profile profile =
        profile(
            shape(kind, a, b)
                + ";duration="
                + seconds
                + "s;arrivals="
                + (poisson ? "poisson" : "even"));
    Deck deck = Deck.newBuilder().setRows(1).setColumns(agents).build();
    long due = profile.dueBefore(seconds * SECOND);
    assertThat(
            IntStream.range(0, agents)
                .mapToLong(card -> Share.of(deck, List.of(card)).countBelow(due))
                .sum())
        .isEqualTo(integrals[kind]);
  }

  @Property(seed = "4", tries = 400)
  void aMessageIsCountedFromJustAfterItIsDue(
      @ForAll @IntRange(max = 5) int kind,
      @ForAll @IntRange(min = 1, max = 100_000) int a,
      @ForAll @IntRange(max = 100_000) int b,
      @ForAll @IntRange int place,
      @ForAll boolean poisson) {
    Profile profile =
        profile(shape(kind, a, b) + ";duration=1m;arrivals=" + (poisson ? "poisson" : "even"));
    long index = place % profile.total();
    assertThat(profile.dueBefore(profile.dueAt(index))).isLessThanOrEqualTo(index);
    assertThat(profile.dueBefore(profile.dueAt(index) + 1)).isGreaterThan(index);
  }

  @Test
  void tenASecondAreATenthOfASecondApartFromTheStart() {
    assertThat(LongStream.range(0, 4).map(profile("rate=10")::dueAt))
        .containsExactly(0L, 100_000_000L, 200_000_000L, 300_000_000L);
  }

  @Test
  void shapesPutTheirMessagesWhereTheirNamesSay() {
    assertThat(perSecond("shape=steps(10, 30, 3, 6s)")).containsExactly(10, 10, 20, 20, 30, 30);
    assertThat(perSecond("shape=spike(10, 90, 1s, 2s, 4s)")).containsExactly(10, 90, 90, 10);
    assertThat(perSecond("shape=bursts(50, 1s, 2s, 5s)")).containsExactly(50, 0, 0, 50, 0);
    assertThat(perSecond("shape=ramp(0, 80, 4s)")).containsExactly(10, 30, 50, 70);
    // The integral of 100 (1 - cos(pi t / 2)) over the first second is 100 - 200 / pi.
    assertThat(perSecond("shape=sine(0, 200, 4s, 4s)")).containsExactly(37, 163, 164, 36);
  }

  @Test
  void poissonCountsVaryAsMuchAsTheirMeanAndGapsAreExponential() {
    Profile profile = profile("rate=400;duration=2000s;arrivals=poisson");
    double variance =
        LongStream.of(perSecond("rate=400;duration=2000s;arrivals=poisson"))
            .mapToDouble(n -> (n - 400.0) * (n - 400))
            .average()
            .orElseThrow();
    assertThat(variance).isBetween(360.0, 440.0);
    long longGaps =
        LongStream.range(0, 10_000)
            .filter(i -> profile.dueAt(i + 1) - profile.dueAt(i) > SECOND / 400)
            .count();
    assertThat(longGaps / 10_000.0).isCloseTo(Math.exp(-1), within(0.02));
  }

  @Test
  void aChangeOfRateLeavesThePastAsItWas() {
    RateChange pause = RateChange.newBuilder().setFromNanos(2 * SECOND).setRate("0").build();
    RateChange faster = RateChange.newBuilder().setFromNanos(5 * SECOND).setRate("1k").build();
    Profile profile = Profiles.of(spec("rate=100"), 0, List.of(pause, faster));
    assertThat(profile.dueBefore(4 * SECOND)).isEqualTo(200);
    assertThat(profile.dueAt(200)).isEqualTo(5 * SECOND);
    assertThat(profile.total()).isEqualTo(5200);
  }

  @Test
  void onlyAPlanBoundedByACountAloneEndsLateRatherThanSkip() {
    assertThat(profile("rate=10;count=5").skipsOverflow()).isFalse();
    assertThat(profile("rate=10;count=5;duration=1s").skipsOverflow()).isTrue();
    assertThat(profile("rate=10;duration=forever").skipsOverflow()).isTrue();
    assertThat(profile("rate=10;duration=forever").total()).isEqualTo(Profile.ENDLESS);
  }

  private static String shape(int kind, int a, int b) {
    return "shape="
        + List.of(
                "hold(%d)",
                "ramp(%d, %d)",
                "steps(%d, %d, 4)",
                "spike(%d, %d, 2s, 3s)",
                "sine(%d, %d, 6s)",
                "bursts(%d, 1s, 3s)")
            .get(kind)
            .formatted(a, b);
  }

  private static long[] perSecond(String settings) {
    Profile profile = profile(settings);
    return LongStream.range(0, profile.durationNanos() / SECOND)
        .map(s -> profile.dueBefore((s + 1) * SECOND) - profile.dueBefore(s * SECOND))
        .toArray();
  }

  private static Profile profile(String settings) {
    return Profiles.of(spec(settings), 0, List.of());
  }

  private static RunSpec spec(String pairs) {
    Settings settings = new Settings().add("seed", "7");
    for (String pair : pairs.split(";")) {
      settings.add(pair.split("=")[0], pair.split("=")[1]);
    }
    return settings.toSpec(Settings.Files.NONE);
  }
}
