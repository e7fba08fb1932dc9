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

class StampTest {
  private static final long DUE_MICROS = 1_800_000_000_123_456L;
  private static final long HOUR_MICROS = 3_600_000_000L;
  private static final String TEXT = "user \"ada\" opened C:\\caf\u00e9 @";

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

  @ParameterizedTest
  @ValueSource(strings = {"%s", "<14>Jan  1 00:00:00 relay app[1]: %s", "a prefix: %s\r"})
  void aRelayMayPutAnythingInFront(String form) {
    assertThat(isIntact(form.formatted(stamped(TEXT)))).isTrue();
  }

  @Test
  void aRelayMayWrapItInJsonHoweverItEscapes() {
    String escaped = stamped(TEXT).replace("\\", "\\\\").replace("\"", "\\\"");

    for (String text : List.of(escaped, escaped.replace("\u00e9", "\\u00E9"))) {
      assertThat(isIntact("{\"message\":\"" + text + "\",\"host\":\"a\"}")).as(text).isTrue();
    }
  }

  @Test
  void aLineThatWasSentWithAnEscapedLineFeedKeepsItWhenARelayEscapesItsTab() {
    String sent = stamped("failed#012\tat main @");

    assertThat(isIntact(sent.replace("\t", "#011"))).isTrue();
    assertThat(isIntact(sent.replace("#012\t", "#011"))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"first ", "first\n"})
  void ofATextThatIsTooLongForTheProofTheEndIsCovered(String start) {
    String sent = stamped(start + "x".repeat(Extent.MAX_LENGTH) + " last @");

    assertThat(isIntact(sent)).isTrue();
    assertThat(isIntact(sent.replace(" last ", " lost "))).isFalse();
  }

  private boolean isIntact(String message) {
    return isIntact(message.getBytes(UTF_8));
  }

  private boolean isIntact(byte[] message) {
    return scanner.scan(message, 0, message.length) && scanner.intact(message, 0);
  }

  private static String stamped(String text) {
    return new String(stamped(text, 1, 2, 3, 13), UTF_8);
  }

  /** The stamp takes the place of the text's at sign. */
  private static byte[] stamped(String text, int holder, int sender, long sequence, int priority) {
    byte[] out = text.replace("@", "0".repeat(Stamps.BYTES)).getBytes(UTF_8);
    int at = text.substring(0, text.indexOf('@')).getBytes(UTF_8).length;
    StampWriter writer = new StampWriter("run", holder, false, true);
    writer.cover(out, 0, at, out.length);
    writer.write(out, at, false, DUE_MICROS * 1000, sender, sequence, priority);
    return out;
  }
}
