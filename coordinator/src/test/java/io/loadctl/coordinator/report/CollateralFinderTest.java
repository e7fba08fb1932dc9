package io.loadctl.coordinator.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.malformed.Malformation;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CollateralFinderTest {
  private static final int TYPE = Malformation.TYPE_CHANGE.bit();
  private static final int OLD = Malformation.OLD.bit();

  private static String verdict(long missing, Map<Integer, Long> exposed, Map<Integer, Long> lost) {
    return new CollateralFinder(100_000, missing, exposed, lost)
        .find(CollateralFinder.IN_REQUEST)
        .map(cause -> MalformedWording.loss(missing, "", cause))
        .orElse("");
  }

  @Test
  void aKindThatOnlySharedTheRequestsIsNotNamed() {
    assertThat(
            verdict(
                4120, Map.of(TYPE | OLD, 4120L, OLD, 9000L), Map.of(TYPE | OLD, 4120L, OLD, 0L)))
        .isEqualTo("4,120 good messages were lost, all in requests with a `type-change`");
  }

  @Test
  void twoKindsThatEachCostRequestsAreBothNamed() {
    Map<Integer, Long> all = Map.of(TYPE, 300L, OLD, 100L);

    assertThat(verdict(410, all, all))
        .isEqualTo(
            "410 good messages were lost, 400 of them in requests with a `type-change` or an `old`");
  }

  @Test
  void anOutageIsNotBlamedOnAKindThatEveryRequestHas() {
    assertThat(verdict(5000, Map.of(TYPE, 100_000L), Map.of(TYPE, 5000L))).isEmpty();
  }

  @Test
  void aLossThatIsAsCommonWithoutTheKindIsNotBlamedOnIt() {
    assertThat(verdict(50_000, Map.of(TYPE, 80_000L), Map.of(TYPE, 40_000L))).isEmpty();
  }
}
