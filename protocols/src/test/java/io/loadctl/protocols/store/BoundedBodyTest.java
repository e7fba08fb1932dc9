package io.loadctl.protocols.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class BoundedBodyTest implements Flow.Subscription {
  private final AtomicLong open = new AtomicLong();

  @Test
  void answersThatAreOpenTogetherShareTheLimit() {
    BoundedBody first = taking(600_000);

    assertThat(taking(600_000).getBody())
        .failsWithin(Duration.ZERO)
        .withThrowableThat()
        .withMessageContaining("larger than 1 MiB, together with the other open ones");
    first.close();
    assertThat(taking(600_000).getBody()).isNotDone();
  }

  private BoundedBody taking(int bytes) {
    BoundedBody body = new BoundedBody(1 << 20, open);
    body.onSubscribe(this);
    body.onNext(List.of(ByteBuffer.allocate(bytes)));
    return body;
  }

  @Override
  public void request(long count) {}

  @Override
  public void cancel() {}
}
