package io.loadctl.traffic.stamp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StampDigitsTest {
  @Test
  void onlyTheThirtyTwoDigitsAreReadInAnyPlace() {
    for (int place = 0; place < Long.BYTES; place++) {
      for (int symbol = 0; symbol < 256; symbol++) {
        long digits = Stamps.digits(0) ^ ((long) (symbol ^ '0') << (Byte.SIZE * place));
        long value = "0123456789abcdefghijklmnopqrstuv".indexOf(symbol);

        assertThat(Stamps.value(digits)).isEqualTo(value < 0 ? -1 : value << (5 * place));
      }
    }
  }
}
