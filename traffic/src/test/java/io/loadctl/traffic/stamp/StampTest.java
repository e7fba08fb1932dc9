package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StampTest {
  private static final long DUE_MICROS = 1_800_000_000_123_456L;
  private static final String TEXT = "user \"ada\" opened C:\\caf\u00e9 ";

  private final StampScanner scanner = new StampScanner();

  @Property(seed = "1", tries = 300)
  void everyFieldIsReadBack(
      @ForAll @IntRange(max = Stamps.MAX_SENDERS - 1) int holder,
      @ForAll @IntRange(max = Stamps.MAX_SENDERS - 1) int sender,
      @ForAll @LongRange(max = (1L << 40) - 1) long sequence) {
    assertThat(isIntact(stamped(TEXT, holder, sender, sequence))).isTrue();

    assertThat(List.of(scanner.holder(), scanner.sender())).containsExactly(holder, sender);
    assertThat(scanner.sequence()).isEqualTo(sequence);
    assertThat(scanner.runKey()).isEqualTo(Stamps.runKey("run"));
    assertThat(scanner.dueMicros(DUE_MICROS + 86_400_000_000L)).isEqualTo(DUE_MICROS);
    assertThat(scanner.dueMicros(DUE_MICROS - 5)).isEqualTo(DUE_MICROS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "<14>Jan  1 00:00:00 relay app[1]: %s", "a prefix: %s\r"})
  void aRelayMayPutAnythingInFront(String form) {
    assertThat(isIntact(form.formatted(stamped(TEXT, 1, 2, 3)))).isTrue();
  }

  @Test
  void aRelayMayWrapItInJsonHoweverItEscapes() {
    String escaped = stamped(TEXT, 1, 2, 3).replace("\\", "\\\\").replace("\"", "\\\"");

    for (String text : List.of(escaped, escaped.replace("\u00e9", "\\u00E9"))) {
      assertThat(isIntact("{\"message\":\"" + text + "\",\"host\":\"a\"}")).as(text).isTrue();
    }
  }

  @Test
  void anyChangedCharacterShowsAsCorruptOrAsNoStamp() {
    String message = stamped("twenty plain letters ", 1, 2, 3);

    for (int at = 0; at < message.length(); at++) {
      byte[] bytes = message.getBytes(UTF_8);
      bytes[at] = (byte) (bytes[at] == '7' ? '8' : '7');
      boolean found = scanner.scan(bytes, 0, bytes.length);
      assertThat(found).as("at %d", at).isEqualTo(at < message.length() - Stamps.BYTES);
      assertThat(found && scanner.intact(bytes, 0)).as("at %d", at).isFalse();
    }
  }

  private boolean isIntact(String message) {
    byte[] bytes = message.getBytes(UTF_8);
    return scanner.scan(bytes, 0, bytes.length) && scanner.intact(bytes, 0);
  }

  private static String stamped(String text, int holder, int sender, long sequence) {
    byte[] own = text.getBytes(UTF_8);
    byte[] out = Arrays.copyOf(own, own.length + Stamps.BYTES);
    new StampWriter("run", holder, false, false)
        .write(out, 0, own.length, DUE_MICROS * 1000, sender, sequence);
    return new String(out, UTF_8);
  }
}
