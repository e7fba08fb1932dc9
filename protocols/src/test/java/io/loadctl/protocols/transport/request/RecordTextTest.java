package io.loadctl.protocols.transport.request;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.pattern.Escape;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RecordTextTest {
  /** The bytes on both sides of every limit of JSON's escapes, also with the high bit set. */
  private static final int[] EDGES = {0, 0x1f, ' ', '!', '"', '#', '\\', ']', 0x80, 0xa2, 0xdc};

  @Test
  void eightBytesAtATimeAreEscapedAsOneByteAtATime() {
    Random random = new Random(1);
    byte[] fast = new byte[200];
    byte[] slow = new byte[200];
    for (int round = 0; round < 10_000; round++) {
      byte[] text = new byte[random.nextInt(24)];
      Arrays.fill(text, (byte) 'a');
      int from = random.nextInt(text.length + 1);
      for (int at = from; at < Math.min(text.length, from + 1 + round % 4); at++) {
        text[at] = (byte) EDGES[random.nextInt(EDGES.length)];
      }
      int fastEnd = RecordText.writeJson(text, 0, text.length, false, fast, 0);
      int slowEnd = Escape.JSON.apply(text, 0, text.length, slow, 0);
      boolean agree = Arrays.equals(fast, 0, fastEnd, slow, 0, slowEnd);

      assertThat(agree).as(() -> Arrays.toString(text)).isTrue();
    }
  }
}
