package io.loadctl.traffic.share;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.RemainderStep;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class NarrowedShareTest {
  @Test
  void itHasExactlyWhatEachStepKeepsOfTheOneBefore() {
    Random random = new Random(1);
    for (int round = 0; round < 100; round++) {
      List<Long> kept = LongStream.range(0, 2000).boxed().toList();
      List<RemainderStep> steps = new ArrayList<>();
      for (int step = random.nextInt(1, 4); step > 0; step--) {
        Deck deck = Deck.newBuilder().setRows(random.nextInt(1, 4)).setColumns(3).build();
        List<Integer> cards = List.of(0, random.nextInt(3 * deck.getRows()));
        int skip = random.nextInt(20);
        steps.add(
            RemainderStep.newBuilder().setDeck(deck).addAllCards(cards).setSkip(skip).build());
        Share share = Share.of(deck, cards);
        List<Long> before = kept;
        kept =
            LongStream.range(skip, share.countBelow(before.size()))
                .mapToObj(n -> before.get((int) share.indexOf(n)))
                .toList();
      }

      NarrowedShare narrowed = new NarrowedShare(steps);

      assertThat(
              LongStream.range(0, narrowed.countBelow(2000))
                  .map(narrowed::indexOf)
                  .boxed()
                  .toList())
          .isEqualTo(kept);
    }
  }
}
