package io.loadctl.traffic.pattern;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.dice.Dice;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Each fast way to write something gives the bytes of the plain way. */
class ShortcutsTest {
  private static final CompileContext SCOPE =
      CompileContext.of(
          new CompileContext.Setting(7, "a", "m", 1, ZoneOffset.UTC, List.of(13)),
          "text",
          Escape.NONE);

  private final byte[] out = new byte[4096];
  private final Moment moment = new Moment();

  @Test
  void decimalsAreRightOnBothSidesOfEveryThousand() {
    LongStream values =
        LongStream.of(1, 1_000, 1_000_000, 1_000_000_000_000L)
            .flatMap(unit -> LongStream.rangeClosed(1, 1_000).map(times -> times * unit))
            .flatMap(value -> LongStream.of(value - 1, value));

    values.forEach(
        value -> {
          assertThat(written(Bytes.decimal(out, 0, value))).isEqualTo(Long.toString(value));
          for (int count = Long.toString(value).length(); count <= 9; count++) {
            assertThat(written(Bytes.digits(out, 0, value, count)))
                .isEqualTo(Long.toString(1_000_000_000 + value).substring(10 - count));
          }
        });
  }

  @Test
  void logNormalRoundsAsStrictMathDoesAtEverySize() {
    for (double median : new double[] {0, 35, 4e6, 1e12, 1e17}) {
      Step step = Numbers.logNormal(median, 1.3, 0).compile(SCOPE);
      for (long turn = 0; turn < 2_000; turn++) {
        double exact = median * StrictMath.exp(1.3 * Gaussian.of(Dice.roll(SCOPE.salt(), turn)));
        assertThat(text(step, turn)).isEqualTo(Long.toString(Math.round(Math.min(9e18, exact))));
      }
    }
  }

  private String text(Step step, long turn) {
    return written(step.write(out, 0, turn, moment));
  }

  private String written(int end) {
    return new String(out, 0, end, US_ASCII);
  }
}
