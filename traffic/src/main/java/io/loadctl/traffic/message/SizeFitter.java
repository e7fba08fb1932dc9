package io.loadctl.traffic.message;

import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Step;
import java.util.Arrays;

/** Pads or cuts an escaped text to an exact length, and never splits a character or an escape. */
final class SizeFitter {
  private final Dictionary words;
  private final boolean json;
  private final boolean paddingNeedsCare;
  private final long salt;
  private final Literal paddingMember;
  private final Literal paddingElement;
  private final Literal quote;

  SizeFitter(Dictionary dictionary, Escape escape, long salt) {
    this.words = dictionary.escaped(escape);
    this.json = escape == Escape.JSON;
    this.paddingNeedsCare = !dictionary.equals(Dictionary.builtIn());
    this.salt = salt;
    this.paddingMember = new Literal(escape.apply(",\"padding\":\""));
    this.paddingElement = new Literal(escape.apply(",\""));
    this.quote = new Literal(escape.apply("\""));
  }

  /** How far past its limit padding may scribble. */
  int slack() {
    return words.longest() + Step.SLACK;
  }

  boolean isPlain() {
    return words.isPlain();
  }

  /** Fills {@code [end, limit)} with fresh words, which compress as real text does. */
  void pad(byte[] out, int start, int end, int limit, long index) {
    int from = end;
    if (from > start && out[from - 1] != ' ') {
      out[from++] = ' ';
    }
    words.fill(out, from, limit, Dice.roll(salt, index));
    if (paddingNeedsCare) {
      Arrays.fill(out, cut(out, start, limit), limit, (byte) '.');
    }
    // Receivers trim a space at the end, and would count another size. No branch: this is random.
    int last = out[limit - 1];
    out[limit - 1] = (byte) (last + ((((last & 0xff) ^ ' ') - 1) >> 31 & ('.' - ' ')));
  }

  /** Fills a slot within a text. A user's words could hold what the format forbids there. */
  void padSlot(byte[] out, int from, int limit, Literal before, byte separator, long index) {
    int start = before.write(out, from);
    if (start >= limit) {
      return;
    }
    Dictionary.builtIn().fill(out, start, limit, Dice.roll(salt, index));
    out[limit - 1] = out[limit - 1] == ' ' ? (byte) 'a' : out[limit - 1];
    for (int at = start; separator != ' ' && at < limit; at++) {
      out[at] = out[at] == ' ' ? separator : out[at];
    }
  }

  /** Fills a gap in JSON with a member or an array's element, or a small one with spaces. */
  void padJson(byte[] out, int end, int limit, boolean inObject, long index) {
    Literal opening = inObject ? paddingMember : paddingElement;
    int closing = limit - quote.maxBytes();
    if (end + opening.maxBytes() <= closing) {
      // A user's words could hold quotes, which this string cannot.
      Dictionary.builtIn().fill(out, opening.write(out, end), closing, Dice.roll(salt, index));
      quote.write(out, closing);
    } else {
      Arrays.fill(out, end, limit, (byte) ' ');
    }
  }

  /** The last place up to {@code limit} where the text may end. It must reach at least that far. */
  int cut(byte[] out, int start, int limit) {
    int end = limit;
    int lead = limit - 1;
    while (lead > start && (out[lead] & 0xc0) == 0x80) {
      lead--;
    }
    if (lead >= start && lead + Integer.numberOfLeadingZeros(~out[lead] << 24) > limit) {
      end = lead;
    }
    return json ? beforeBrokenEscape(out, start, end) : end;
  }

  private static int beforeBrokenEscape(byte[] out, int start, int end) {
    int last = end - 1;
    while (last >= start && last > end - Escape.MAX_GROWTH && out[last] != '\\') {
      last--;
    }
    int first = last;
    while (first >= start && out[first] == '\\') {
      first--;
    }
    // Backslashes pair up from the left, so the last of an odd run opens an escape.
    if ((last - first) % 2 == 0) {
      return end;
    }
    boolean whole = last + 1 < end && (out[last + 1] != 'u' || last + Escape.MAX_GROWTH <= end);
    return whole ? end : last;
  }
}
