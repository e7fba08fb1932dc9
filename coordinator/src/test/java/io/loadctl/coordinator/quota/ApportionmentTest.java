package io.loadctl.coordinator.quota;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.coordinator.quota.Apportionment.Claim;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ApportionmentTest {
  private static final double NO_LIMIT = Double.POSITIVE_INFINITY;

  @Test
  void cardsAreDividedByWeight() {
    assertThat(divide(120, claim(1, NO_LIMIT), claim(2, NO_LIMIT), claim(3, NO_LIMIT)))
        .containsExactly(20, 40, 60);
  }

  @Test
  void whatALimitLeavesOverGoesToTheOthersByWeight() {
    assertThat(divide(100, claim(1, NO_LIMIT), claim(4, 10), claim(2, NO_LIMIT)))
        .containsExactly(30, 10, 60);
  }

  @Test
  void anOddCardStaysWhereItIs() {
    assertThat(divide(7, new Claim(1, NO_LIMIT, 3), new Claim(1, NO_LIMIT, 4)))
        .containsExactly(3, 4);
    assertThat(divide(7, new Claim(1, NO_LIMIT, 4), new Claim(1, NO_LIMIT, 3)))
        .containsExactly(4, 3);
  }

  @Test
  void cardsBeyondAllLimitsAreNotGivenOut() {
    assertThat(divide(100, claim(1, 10.9), claim(1, 0), claim(1, 20))).containsExactly(10, 0, 20);
    assertThat(divide(100)).isEmpty();
  }

  @Test
  void aLimitIsPassedOnlyWhereNoWholeDivisionKeepsIt() {
    assertThat(divide(5, claim(1, 2.5), claim(1, 2.5))).containsExactlyInAnyOrder(2, 3);
    assertThat(divide(5, claim(1, 2.5), claim(1, 3))).containsExactly(2, 3);
  }

  @Property(seed = "1", tries = 300)
  void sharesAddUpToTheTotalWithinTheLimits(@ForAll long seed) {
    Random random = new Random(seed);
    int cards = random.nextInt(2000);
    List<Claim> claims = new ArrayList<>();
    for (int i = random.nextInt(1, 12); i > 0; i--) {
      double limit = random.nextInt(8) == 0 ? NO_LIMIT : random.nextInt(400);
      claims.add(new Claim(random.nextDouble(0.1, 10), limit, random.nextInt(400)));
    }

    int[] shares = Apportionment.of(cards, claims);

    double room = claims.stream().mapToDouble(Claim::limit).sum();
    assertThat(Arrays.stream(shares).sum()).isEqualTo((int) Math.min(cards, room));
    for (int i = 0; i < shares.length; i++) {
      assertThat((double) shares[i]).isBetween(0.0, claims.get(i).limit());
    }
  }

  @Property(seed = "1", tries = 300)
  void withoutLimitsEachShareIsWithinOneCardOfItsExactPart(@ForAll long seed) {
    Random random = new Random(seed);
    int cards = random.nextInt(2000);
    double[] weights = random.doubles(random.nextInt(1, 40), 0.1, 10).toArray();
    List<Claim> claims =
        Arrays.stream(weights)
            .mapToObj(weight -> new Claim(weight, NO_LIMIT, random.nextInt(400)))
            .toList();

    int[] shares = Apportionment.of(cards, claims);

    for (int i = 0; i < shares.length; i++) {
      assertThat((double) shares[i])
          .isCloseTo(cards * weights[i] / Arrays.stream(weights).sum(), within(1.0));
    }
  }

  private static Claim claim(double weight, double limit) {
    return new Claim(weight, limit, 0);
  }

  private static int[] divide(int cards, Claim... claims) {
    return Apportionment.of(cards, List.of(claims));
  }
}
