package io.loadctl.protocols.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class LinesTest {
  @Test
  void theEndIsTheFirstDelimiterOrNulAmongAnyBytes() {
    Random random = new Random(1);
    for (int round = 0; round < 20_000; round++) {
      byte[] bytes = new byte[random.nextInt(200)];
      random.nextBytes(bytes);
      int from = random.nextInt(bytes.length + 1);
      int to = from + random.nextInt(bytes.length - from + 1);
      byte delimiter = (byte) (round % 2 == 0 ? '\n' : 0);
      int end = from;
      while (end < to && bytes[end] != delimiter && bytes[end] != 0) {
        end++;
      }

      assertThat(Lines.end(bytes, from, to, delimiter)).isEqualTo(end);
    }
  }
}
