package io.loadctl.traffic.share;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.profile.Profiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class ShareTest {
  @Property(seed = "1", tries = 300)
  void sharesAddUpToTheTotal(
      @ForAll @IntRange(min = 1, max = 12) int rows,
      @ForAll @IntRange(min = 1, max = 50) int columns,
      @ForAll @LongRange(max = 1L << 50) long total,
      @ForAll long seed) {
    long sum =
        dealtAtRandom(rows, columns, seed).stream()
            .mapToLong(share -> share.countBelow(total))
            .sum();
    assertThat(sum).isEqualTo(total);
  }

  @Property(seed = "2", tries = 100)
  void everyMessageIsInExactlyOneShareAndInOrder(
      @ForAll @IntRange(min = 1, max = 6) int rows,
      @ForAll @IntRange(min = 1, max = 20) int columns,
      @ForAll long seed) {
    List<Long> all = new ArrayList<>();
    for (Share share : dealtAtRandom(rows, columns, seed)) {
      for (long ordinal = 0; ordinal < share.countBelow(300); ordinal++) {
        all.add(share.indexOf(ordinal));
        assertThat(share.countBelow(share.indexOf(ordinal))).isEqualTo(ordinal);
      }
    }
    assertThat(all.stream().sorted().toList()).isEqualTo(LongStream.range(0, 300).boxed().toList());
  }

  @Test
  void equalAgentsNeverDifferByMoreThanOneMessage() {
    for (long total : new long[] {10, 39, 41, 100_003}) {
      for (int agent = 0; agent < 40; agent++) {
        assertThat(column(agent).countBelow(total)).isBetween(total / 40, total / 40 + 1);
      }
    }
  }

  @Test
  void noAgentIsStuckWithOneValueOfACycledChoice() {
    long even =
        LongStream.range(0, 1000).map(column(7)::indexOf).filter(index -> index % 2 == 0).count();
    assertThat(even).isBetween(430L, 570L);
  }

  private static Share column(int column) {
    return Share.of(deck(3, 40), List.of(column, 40 + column, 80 + column));
  }

  private static List<Share> dealtAtRandom(int rows, int columns, long seed) {
    Random random = new Random(seed);
    int agents = 1 + random.nextInt(columns + 3);
    return IntStream.range(0, rows * columns)
        .boxed()
        .collect(Collectors.groupingBy(card -> random.nextInt(agents)))
        .values()
        .stream()
        .map(cards -> Share.of(deck(rows, columns), cards))
        .toList();
  }

  private static Deck deck(int rows, int columns) {
    return Deck.newBuilder().setRows(rows).setColumns(columns).build();
  }

  @Property(tries = 40, seed = "1")
  void sharesInBlocksAddUpToTheTotalAndKnowTheirMessages(@ForAll long seed) {
    Random random = new Random(seed);
    long length = 1 + random.nextInt(9);
    List<Share> shares =
        Stream.of(List.of(0, 4, 5), List.of(1), List.of(2, 3))
            .map(cards -> Share.of(deck(2, 3), cards, length))
            .toList();
    for (long index = 0; index < 400; index++) {
      long at = index;
      assertThat(shares.stream().mapToLong(share -> share.countBelow(at)).sum()).isEqualTo(at);
      assertThat(shares).filteredOn(s -> s.indexOf(s.countBelow(at)) == at).hasSize(1);
    }
  }

  @Test
  void onlyAFastStreamIsDealtInBlocks() {
    assertThat(blockLength(LoadSpec.newBuilder().setRate("200k"), 40)).isEqualTo(125);
    assertThat(blockLength(LoadSpec.newBuilder().setRate("200k"), 1000)).isEqualTo(20);
    assertThat(blockLength(LoadSpec.newBuilder().setRate("200k"), 2)).isEqualTo(125);
    assertThat(blockLength(LoadSpec.newBuilder().setRate("3k"), 40)).isOne();
    assertThat(blockLength(LoadSpec.newBuilder().setRate("200k").setCount(100), 40)).isOne();
    assertThat(blockLength(LoadSpec.newBuilder().setRate("max").setCount(1 << 30), 40)).isOne();
  }

  private static long blockLength(LoadSpec.Builder load, int agents) {
    RunSpec spec = RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setLoad(load)).build();
    return Share.blockLength(Profiles.of(spec, 0, List.of()), deck(120, agents));
  }
}
