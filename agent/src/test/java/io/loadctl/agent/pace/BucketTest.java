package io.loadctl.agent.pace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.share.Share;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BucketTest {
  private static final long MS = 1_000_000;
  private static final long SECOND = 1000 * MS;
  private static final Part WHOLE = new Part(Share.ALL, Share.ALL);

  private Bucket bucket;
  private long planned;
  private long sent;
  private long skipped;

  private static Profile profile(LoadSpec.Builder load) {
    return Profiles.of(
        RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setLoad(load)).build(),
        0,
        List.of());
  }

  private static LoadSpec.Builder rate(String rate) {
    return LoadSpec.newBuilder().setRate(rate);
  }

  /** Returns what was sent. */
  private long step(long now, long room) {
    planned += bucket.fill(now);
    skipped += bucket.overflow(now);
    bucket.release(now);
    int taken = (int) Math.min(room, bucket.ready());
    bucket.take(taken);
    sent += taken;
    return taken;
  }

  private long run(long from, long until, long room) {
    long before = sent;
    for (long now = from; now < until; now += MS) {
      step(now, room);
    }
    return sent - before;
  }

  @Test
  void afterAPauseItCatchesUpAtTwiceTheRateAndNoFaster() {
    bucket = new Bucket(WHOLE, profile(rate("1000")), 0, SECOND);
    run(0, SECOND, 1000);

    assertThat(step(1800 * MS, 1000)).isEqualTo(21);
    assertThat(run(1801 * MS, 2301 * MS, 1000)).isEqualTo(1000);
    run(2301 * MS, 3 * SECOND, 1000);
    assertThat(sent).isEqualTo(3000);
    assertThat(skipped).isZero();
  }

  @Test
  void aTargetThatTakesNothingSavesUpNoFlood() {
    bucket = new Bucket(WHOLE, profile(rate("1000")), 0, SECOND);
    run(0, 5 * SECOND, 0);

    assertThat(step(5 * SECOND, 10_000)).isEqualTo(21);
    assertThat(skipped).isEqualTo(4000);
  }

  @Test
  void aThreadThatRunsOnlyInSpurtsStillKeepsUp() {
    bucket = new Bucket(WHOLE, profile(rate("1000")), 0, SECOND);
    for (long spurt = 0; spurt < 5 * SECOND; spurt += 100 * MS) {
      assertThat(run(spurt, spurt + 5 * MS, 1000)).isLessThanOrEqualTo(200);
    }

    assertThat(sent).isGreaterThan(4800);
    assertThat(skipped).isZero();
  }

  @Test
  void aSlowPlanCatchesUpAtTwiceItsRateToo() {
    bucket = new Bucket(WHOLE, profile(rate("10")), 0, SECOND);

    assertThat(run(SECOND, 1500 * MS, 1000)).isEqualTo(11);
  }

  @Test
  void theBacklogMayGoOutAfterTheEndForAsLongAsTheDepth() {
    bucket = new Bucket(WHOLE, profile(rate("1000").setDurationS(2)), 0, SECOND);
    run(0, 2500 * MS, 0);
    run(2500 * MS, 3 * SECOND, 1000);

    assertThat(List.of(planned, sent, skipped)).containsExactly(2000L, 500L, 1500L);
    assertThat(bucket.isDrained(3 * SECOND)).isTrue();
  }

  @Test
  void aCountAloneEndsLateAndSkipsOnlyOnceItIsStopped() {
    Profile profile = profile(rate("1000").setCount(5000));
    bucket = new Bucket(WHOLE, profile, 0, SECOND);
    run(0, 4 * SECOND, 0);
    assertThat(skipped).isZero();

    bucket.follow(profile, 4 * SECOND);
    run(4 * SECOND, 5001 * MS, 1);

    assertThat(List.of(planned, sent, skipped)).containsExactly(4000L, 1000L, 3000L);
  }

  @Test
  void itSleepsUntilTheNextMessageIsDue() {
    bucket = new Bucket(WHOLE, profile(rate("0.5").setDurationS(3)), 0, SECOND);

    assertThat(step(0, 10)).isOne();
    assertThat(bucket.wakeAt(0)).isEqualTo(2 * SECOND);
    assertThat(step(2 * SECOND, 10)).isOne();
    assertThat(bucket.wakeAt(2 * SECOND)).isEqualTo(Profile.ENDLESS);
  }

  @Test
  void dueTimesAreThoseOfThePlanAndNeverStraddleAPause() {
    Profile profile =
        profile(
            LoadSpec.newBuilder()
                .addStages("hold(100k, 5ms)")
                .addStages("hold(0, 8ms)")
                .addStages("hold(100k, 5ms)"));
    bucket = new Bucket(WHOLE, profile, 0, SECOND);
    step(19 * MS, 0);

    assertThat(bucket.ready()).isEqualTo(1000);
    long[] indexes = new long[1000];
    long[] dueNanos = new long[1000];
    bucket.list(1000, 19 * MS, indexes, dueNanos);
    for (int i = 0; i < 1000; i++) {
      assertThat(indexes[i]).isEqualTo(i);
      assertThat(dueNanos[i]).isCloseTo(profile.dueAt(i), within(1000L));
    }
  }

  @Test
  void aBucketWakesWhenAWholeBlockIsDue() {
    Share half = Share.of(Deck.newBuilder().setRows(1).setColumns(2).build(), List.of(1), 100);
    bucket = new Bucket(new Part(half, Share.ALL), profile(rate("200k")), 0, SECOND);
    step(0, 0);

    assertThat(bucket.wakeAt(0)).isEqualTo((half.indexOf(0) + 99) * 5_000);
  }

  @Test
  void anAgentsDueTimesAreThoseOfThePlanAcrossTheGapsBetweenItsBlocks() {
    Profile profile = profile(rate("200k").setDurationS(1));
    Share half = Share.of(Deck.newBuilder().setRows(1).setColumns(2).build(), List.of(1), 30);
    bucket = new Bucket(new Part(half, Share.ALL), profile, 0, SECOND);
    step(10 * MS, 0);

    long[] indexes = new long[500];
    long[] dueNanos = new long[500];
    bucket.list(500, 10 * MS, indexes, dueNanos);
    for (int i = 0; i < 500; i++) {
      assertThat(indexes[i]).isEqualTo(half.indexOf(i));
      assertThat(dueNanos[i]).isCloseTo(profile.dueAt(indexes[i]), within(1000L));
    }
  }

  @Property(tries = 60, seed = "1")
  void whateverStallsThereAreTheLedgerBalancesAndNothingGoesEarly(@ForAll long seed) {
    Random random = new Random(seed);
    Profile profile =
        profile(
            rate("" + (1 + random.nextInt(50_000)))
                .setDurationS(3)
                .setArrivals(random.nextBoolean() ? "poisson" : "even"));
    Share share =
        Share.of(
            Deck.newBuilder().setRows(2).setColumns(5).build(), List.of(random.nextInt(10), 3));
    long from = random.nextLong(SECOND);
    bucket = new Bucket(new Part(share, Share.ALL), profile, from, SECOND);
    planned = sent = skipped = 0;
    long first = share.countBelow(profile.dueBefore(from));

    for (long now = 0;
        !bucket.isDrained(now) || now < 5 * SECOND;
        now += random.nextInt(50) == 0 ? random.nextLong(SECOND) : 3 * MS) {
      step(now, random.nextInt(4) == 0 ? 0 : random.nextInt(200));
      assertThat(sent + skipped)
          .isLessThanOrEqualTo(Math.max(0, share.countBelow(profile.dueBefore(now + 1)) - first));
    }

    assertThat(planned)
        .isEqualTo(share.countBelow(profile.total()) - first)
        .isEqualTo(sent + skipped);
  }
}
