package io.loadctl.observer.query;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store.Hit;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

/** An answer is wrong only where the store's own earlier answers show it. */
class CheckedQueriesTest implements Searches {
  private static final String STAMP = Stamps.markerWord(7) + "-" + "a1".repeat(16);

  private final List<String> asked = new ArrayList<>();
  private List<Hit> answer = List.of();

  @Test
  void aNeedleIsAStampThatWasFoundWithTheLettersThatFollowIt() throws Exception {
    Needles needles = new Needles(7);
    CheckedQuery needle = new NeedleQuery(this, needles, Instant.EPOCH, 1);
    needles.add("another run's " + Stamps.markerWord(8) + "-" + "a1".repeat(16));
    assertThat(needle.isReady()).isFalse();

    needles.add("GET /" + STAMP + ".html. Done");
    assertThat(ask(needle, List.of(new Hit("1", "GET /" + STAMP + ".html")))).isEmpty();
    assertThat(ask(needle, List.of(new Hit("2", "some other record")))).isPresent();
    assertThat(asked).containsOnly(STAMP + ".html");
  }

  @Test
  void theNewestMayNotBecomeFewerOrOlder() throws Exception {
    CheckedQuery latest = new LatestQuery(this, "word", Instant.EPOCH);

    assertThat(ask(latest, hits(0, 0))).isEmpty();
    assertThat(ask(latest, hits(40, 5))).isEmpty();
    assertThat(ask(latest, hits(39, 6))).contains("it gave 39 messages, after 40 before");
    assertThat(ask(latest, hits(100, 4))).isPresent();
    assertThat(ask(latest, hits(101, 9))).isPresent();
    assertThat(ask(latest, hits(100, 5))).isEmpty();
  }

  @Test
  void aCountMayFallButNotToNothing() throws Exception {
    CheckedQuery count = new CountQuery(this, "word", Instant.EPOCH, () -> 0);

    assertThat(ask(count, hits(0, 0))).isEmpty();
    assertThat(ask(count, hits(9, 0))).isEmpty();
    assertThat(ask(count, hits(5, 0))).isEmpty();
    assertThat(ask(count, hits(0, 0))).isPresent();
  }

  private Optional<String> ask(CheckedQuery query, List<Hit> hits) throws Exception {
    answer = hits;
    return query.ask(0, 0, Duration.ZERO);
  }

  private static List<Hit> hits(int count, long nanos) {
    return Collections.nCopies(count, new Hit("", "word", OptionalLong.of(nanos)));
  }

  @Override
  public List<Hit> find(String text, Instant since, Duration patience) {
    asked.add(text);
    return answer;
  }

  @Override
  public List<Hit> newest(String word, int most, Instant since, Duration patience) {
    return answer;
  }

  @Override
  public long countByTime(String word, Duration interval, Instant since, Duration patience) {
    return answer.size();
  }

  @Override
  public void ask(String query, Instant since, Duration patience) {
    asked.add(query);
  }
}
