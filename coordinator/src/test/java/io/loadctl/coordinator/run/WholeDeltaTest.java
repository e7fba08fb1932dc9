package io.loadctl.coordinator.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.SenderDelta;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WholeDeltaTest {
  private static UnsentSequences unsent(SenderDelta.Builder delta) {
    UnsentSequences unsent = new UnsentSequences();
    unsent.add(LedgerDelta.newBuilder().addSenders(delta).build());
    return unsent;
  }

  @Test
  void everyListComesBack() {
    UnsentSequences given =
        unsent(
            SenderDelta.newBuilder()
                .setSender(1)
                .addAllFailed(List.of(2L, 2L))
                .addAllUnknown(List.of(10L, 1L))
                .addAllPartlyRefused(List.of(20L, 3L))
                .addRefusals(2)
                .addDisconnects(30)
                .addAllMalformed(List.of(4L, 36L, 1L, 9L))
                .addAllMalformedKinds(List.of(2, 1, 2, 1))
                .addAllMixedRequests(List.of(38L, 6L))
                .addMixedRequestKinds(3));

    UnsentSequences again = new UnsentSequences();
    again.add(WholeDelta.of(given, 2, 1000).orElseThrow());

    UnsentSequences.OfSender own = again.ofSender(1);
    assertThat(own.notSurelySent.count()).isEqualTo(10);
    assertThat(List.of(2, 3, 4, 10, 20, 21, 22, 40, 41, 50)).allMatch(own.notSurelySent::contains);
    assertThat(own.partlyRefused.values()).containsExactly(new SentStamps.PartlyRefused(20, 23, 2));
    assertThat(own.disconnects.nextPresent(0)).isEqualTo(30);
    assertThat(List.of(3, 4, 40, 41, 50)).map(own.malformed::kindAt).containsExactly(0, 2, 1, 2, 1);
    Map<Integer, Long> inRequests = new HashMap<>();
    own.malformed.countInRequests(0, 100, inRequests);
    assertThat(inRequests).isEqualTo(Map.of(3, 6L));
  }

  @Test
  void aRangeTakesTwoBytesAndAListThatIsTooLongIsLeftOutWhole() {
    SenderDelta.Builder delta = SenderDelta.newBuilder();
    for (int range = 0; range < 10_000; range++) {
      delta.addFailed(9).addFailed(1);
    }
    assertThat(WholeDelta.of(unsent(delta), 1, 20_020)).isPresent();
    assertThat(WholeDelta.of(unsent(delta), 1, 19_990)).isEmpty();
  }
}
