package io.loadctl.observer.series;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class OpenFeedsTest {
  private static final FeedOrder RUN = FeedOrder.newBuilder().setRunId("r0r1r2r3").build();

  private final List<String> closed = new ArrayList<>();
  private final OpenFeeds feeds = new OpenFeeds(feed -> () -> closed.add(feed.runId()));

  @Test
  void aRunThatIsNotListedForAMinuteIsClosedAndForgotten() {
    answerAt(0, RUN);
    answerAt(60);
    assertThat(closed).isEmpty();

    answerAt(61);

    assertThat(closed).containsExactly(RUN.getRunId());
    assertThat(feeds.takeUpdates()).isEmpty();
  }

  @Test
  void aNewLeaderHasAWholeMinuteToListARunHoweverLongThereWasNone() {
    answerAt(0, RUN);
    feeds.callFailed(TimeUnit.SECONDS.toNanos(90));

    answerAt(91);
    answerAt(150, RUN);

    assertThat(closed).isEmpty();
    assertThat(feeds.takeUpdates()).map(FeedUpdate::getRunId).containsExactly(RUN.getRunId());
  }

  private void answerAt(int second, FeedOrder... listed) {
    long nanos = TimeUnit.SECONDS.toNanos(second);
    feeds.follow(List.of(listed), nanos, nanos);
  }
}
