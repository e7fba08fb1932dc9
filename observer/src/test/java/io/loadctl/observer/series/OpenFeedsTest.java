package io.loadctl.observer.series;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedUpdate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class OpenFeedsTest {
  private static final FeedOrder RUN = FeedOrder.newBuilder().setRunId("r0r1r2r3").build();

  private final List<String> closed = new ArrayList<>();
  private final OpenFeeds feeds = new OpenFeeds(List.of(this::open), Runnable::run, () -> 0);

  @Test
  void aRunThatIsNotListedForAMinuteIsClosedAndForgotten() {
    answerAt(0, RUN);
    answerAt(0);
    answerAt(60);
    assertThat(closed).isEmpty();

    answerAt(61);

    assertThat(closed).containsExactly(RUN.getRunId());
    assertThat(feeds.isEmpty()).isTrue();
  }

  @Test
  void aNewLeaderHasAWholeMinuteToListARunHoweverLongThereWasNone() {
    answerAt(0, RUN);
    feeds.connected(TimeUnit.SECONDS.toNanos(90));

    answerAt(91);
    answerAt(150, RUN);

    assertThat(closed).isEmpty();
    assertThat(answerAt(151, RUN)).map(FeedUpdate::getRunId).containsExactly(RUN.getRunId());
  }

  @Test
  void aNewStreamIsToldEverythingAgainOnceItListsTheRun() {
    assertThat(answerAt(0, RUN)).map(FeedUpdate::getEventsCount).containsExactly(1);
    assertThat(answerAt(1, RUN)).map(FeedUpdate::getEventsCount).containsExactly(0);

    feeds.connected(TimeUnit.SECONDS.toNanos(2));

    assertThat(answerAt(2)).isEmpty();
    assertThat(answerAt(3, RUN)).map(FeedUpdate::getEventsCount).containsExactly(1);
  }

  @Test
  void theLeaderHearsNothingWhileFeedersOpenOrClose() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    OpenFeeds slow = new OpenFeeds(List.of(this::open), tasks::add, () -> 0);
    slow.follow(List.of(RUN), 0);
    assertThat(slow.takeUpdates(0)).isEmpty();
    tasks.remove().run();
    assertThat(slow.takeUpdates(0)).map(FeedUpdate::getClosed).containsExactly(false);

    slow.follow(List.of(RUN.toBuilder().setClosing(true).build()), 0);
    assertThat(slow.takeUpdates(0)).isEmpty();
    tasks.remove().run();
    assertThat(slow.takeUpdates(0)).map(FeedUpdate::getClosed).containsExactly(true);
  }

  private Feeder open(RunFeed feed) {
    feed.addEvent(Event.newBuilder().setText("opened").build());
    return () -> closed.add(feed.runId());
  }

  private List<FeedUpdate> answerAt(int second, FeedOrder... listed) {
    long nanos = TimeUnit.SECONDS.toNanos(second);
    feeds.follow(List.of(listed), nanos);
    return feeds.takeUpdates(nanos);
  }
}
