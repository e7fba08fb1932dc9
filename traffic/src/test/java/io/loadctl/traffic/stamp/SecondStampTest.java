package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecondStampTest {
  private static final long DUE_MICROS = 1_800_000_000_123_456L;
  private static final long HOUR_MICROS = 3_600_000_000L;

  private final StampScanner scanner = new StampScanner();

  @Property(seed = "1", tries = 300)
  void everyFieldIsReadBack(
      @ForAll @IntRange(max = Stamps.MAX_SENDERS - 1) int holder,
      @ForAll @IntRange(max = Stamps.MAX_SENDERS - 1) int sender,
      @ForAll @LongRange(max = (1L << 26) - 1) long sequence,
      @ForAll @IntRange(min = -1, max = 191) int priority) {
    assertThat(isIntact(stamped("a @ b", holder, sender, sequence, priority))).isTrue();

    assertThat(List.of(scanner.holder(), scanner.sender(), scanner.priority()))
        .containsExactly(holder, sender, priority);
    assertThat(scanner.sequence()).isEqualTo(sequence);
    assertThat(scanner.runKey()).isEqualTo(Stamps.runKey("run"));
    assertThat(scanner.dueMicros(DUE_MICROS + 72 * HOUR_MICROS)).isEqualTo(DUE_MICROS);
    assertThat(scanner.dueMicros(DUE_MICROS - 3 * HOUR_MICROS)).isEqualTo(DUE_MICROS);
  }

  @ParameterizedTest
  @CsvSource({"31, 31, 50", "511, 511, 42", "8191, 511, 38", "511, 131071, 34"})
  void theSequenceHasTheBitsThatHolderAndSenderLeave(int holder, int sender, int bits) {
    assertThat(isIntact(stamped("a @", holder, sender, (1L << bits) - 1, 13))).isTrue();

    assertThat(scanner.sequence()).isEqualTo((1L << bits) - 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"before @", "@ after", "before @ after", "{\"a\":[1,\"b\"],\"c\":\"@\"}"})
  void anyChangedCharacterShowsAsCorruptOrAsNoStamp(String text) {
    byte[] message = stamped(text, 1, 2, 3, 13);
    int stampAt = text.indexOf('@');

    for (int at = 0; at < message.length; at++) {
      for (byte other : "07gv".getBytes(UTF_8)) {
        byte[] changed = message.clone();
        changed[at] = other == message[at] ? (byte) '1' : other;
        boolean found = scanner.scan(changed, 0, changed.length);
        assertThat(found).as("at %d", at).isEqualTo(at < stampAt || at >= stampAt + Stamps.BYTES);
        assertThat(found && scanner.intact(changed, 0)).as("at %d", at).isFalse();
      }
    }
  }

  @Test
  void aStampIsFoundAtEveryDistanceFromTheEndsAndALongTextIsCoveredWhole() {
    for (int after = 0; after < 2_200; after++) {
      byte[] message = stamped("0".repeat(after % 61) + "@" + "0".repeat(after), 1, 2, 3, 13);

      assertThat(isIntact(message)).as("%d", after).isTrue();
      message[message.length - 1] ^= 1;
      assertThat(isIntact(message)).as("%d", after).isFalse();
    }
  }

  @Test
  void aTextOfMostlyEmptyLinesIsIntact() {
    assertThat(isIntact(stamped("a" + "\n".repeat(100) + "b @", 1, 2, 3, 13))).isTrue();
  }

  @Test
  void nestedMembersMayMoveButItemsOfAListMayNot() {
    String sent =
        new String(stamped("{\"a\":{\"x\":1.50,\"y\":[1,2]},\"s\":\"@\"}", 1, 2, 3, 13), UTF_8);
    String stamp = sent.substring(sent.indexOf("lcd"), sent.length() - 2);
    String rewritten =
        "{\"doc\": {\"s\": \"%s\", \"\\u0061\": {\"y\": [%s], \"x\": 1.5}}, \"id\": 1}";

    assertThat(isIntact(rewritten.formatted(stamp, "1, 2").getBytes(UTF_8))).isTrue();
    assertThat(isIntact(rewritten.formatted(stamp, "2, 1").getBytes(UTF_8))).isFalse();
  }

  private boolean isIntact(byte[] message) {
    return scanner.scan(message, 0, message.length) && scanner.intact(message, 0);
  }

  /** The stamp takes the place of the text's at sign. */
  private static byte[] stamped(String text, int holder, int sender, long sequence, int priority) {
    byte[] out = text.replace("@", "0".repeat(Stamps.BYTES)).getBytes(UTF_8);
    byte[] stamp = new byte[Stamps.BYTES];
    SecondStampWriter writer = new SecondStampWriter("run", holder, false, true);
    writer.cover(out, 0, text.indexOf('@'), out.length);
    writer.write(stamp, false, DUE_MICROS * 1000, sender, sequence, priority);
    System.arraycopy(stamp, 0, out, text.indexOf('@'), Stamps.BYTES);
    return out;
  }
}
