package io.loadctl.traffic.message;

import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Slot;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.Arrays;

/**
 * Gives a written text its size, its mark and the room for its stamp. A stamp is never cut: where
 * its place lies past the size, it ends the text instead. It belongs to one writer.
 */
final class TextFinisher {
  private static final int NOT_PLACED = StampWriter.BESIDE;

  private final StampPlace place;
  private final boolean pads;
  private final SizeFitter fitter;
  private final Endings stamped;
  private final Endings unstamped;
  private final boolean adds;
  private final Literal space = Literal.of(" ");
  private final Literal firstMemberStart;

  private final Literal firstEnd;
  private final Literal quote;
  private final JsonText json;

  /** The text after a slot, while something is inserted there. */
  private byte[] tail = {};

  private int stampAt;
  private int paddingAt;

  private record Endings(TextSuffix text, TextSuffix object, TextSuffix array) {
    Endings(String mark, boolean stamped, Escape escape) {
      this(
          TextSuffix.ofText(mark, stamped, escape),
          TextSuffix.ofObject(mark, stamped, escape),
          TextSuffix.ofArray(mark, stamped, escape));
    }
  }

  TextFinisher(MessageSource source, SizeFitter fitter, Escape escape) {
    this.place = source.stampPlace();
    this.pads = source.content().size().pads();
    this.fitter = fitter;
    boolean inText = place != StampPlace.NOWHERE && place != StampPlace.FIELD;
    this.stamped = new Endings(source.mark(), inText, escape);
    this.unstamped = new Endings(source.mark(), false, escape);
    this.adds = stamped.text.bytes() > 0 || pads;
    this.firstMemberStart = new Literal(escape.apply("\"loadctl\":\""));
    this.firstEnd = new Literal(escape.apply("\","));
    this.quote = new Literal(escape.apply("\""));
    this.json = new JsonText(escape == Escape.JSON);
  }

  /** What it adds to any text, however small the size. */
  int leastBytes() {
    return stamped.text.bytes();
  }

  /** What it adds at most, beside padding and what the text's own slots count. */
  int mostBytes() {
    return stamped.object.bytes();
  }

  /** Where the last text keeps room for its stamp, or {@link StampWriter#BESIDE}. */
  int stampAt() {
    return stampAt;
  }

  /** Finishes the text in {@code [start, end)} so that it ends by {@code limit}; returns where. */
  int finish(byte[] out, int start, int end, int limit, Moment moment) {
    stampAt = NOT_PLACED;
    // Most texts get no stamp and no mark, and need at most plain padding or a cut.
    boolean onlyFitted =
        stamped.text.bytes() == 0
            && (!pads || (moment.paddingSlot() == null && !json.findLastPlace(out, start, end)));
    return onlyFitted
        ? fitText(out, start, end, Math.max(start, limit), moment)
        : finishWithInsertions(out, start, end, limit, moment);
  }

  private int finishWithInsertions(byte[] out, int start, int end, int limit, Moment moment) {
    paddingAt = moment.paddingAt();
    int at = placeStamp(out, start, end, limit - unstamped.text.bytes(), moment);
    Endings endings = stampAt == NOT_PLACED ? stamped : unstamped;
    if (adds && json.findLastPlace(out, start, at)) {
      TextSuffix ending = json.inObject ? endings.object : endings.array;
      if (at + ending.bytes() <= limit) {
        return finishJson(out, start, at, limit - ending.bytes(), ending, moment);
      }
    }
    int room = Math.max(start, limit - endings.text.bytes());
    at = fitText(out, start, padAtSlot(out, start, at, room, moment), room, moment);
    return append(endings.text, out, at);
  }

  /** Puts the padding and the ending at the last place in the JSON. */
  private int finishJson(
      byte[] out, int start, int end, int room, TextSuffix ending, Moment moment) {
    int padded = paddingAt <= json.at ? padAtSlot(out, start, end, room, moment) : end;
    int from = json.at + padded - end;
    int at = pads ? from + room - padded : from;
    saveTail(out, from, padded);
    fitter.padJson(out, from, at, json.inObject, moment.index());
    at = append(ending, out, at);
    if (json.isEmpty) {
      blankFirstComma(out, from, at);
    }
    System.arraycopy(tail, 0, out, at, padded - from);
    return at + padded - from;
  }

  private static void blankFirstComma(byte[] out, int from, int to) {
    for (int at = from; at < to; at++) {
      if (out[at] == ',') {
        out[at] = ' ';
        return;
      }
    }
  }

  private int append(TextSuffix ending, byte[] out, int end) {
    int at = ending.beforeStamp().write(out, end);
    if (ending.hasStamp()) {
      stampAt = at;
      at += Stamps.BYTES;
    }
    return ending.afterStamp().write(out, at);
  }

  private int placeStamp(byte[] out, int start, int end, int limit, Moment moment) {
    Slot slot = moment.stampSlot();
    if (place == StampPlace.PATTERN && slot != null) {
      int at = moment.stampAt();
      Literal before = slot.before(out, start, at);
      return insertStamp(out, at, end, limit, before, slot.after(), moment.isPaddingFirst());
    }
    if (place != StampPlace.START) {
      return end;
    }
    if (json.findFirstPlace(out, start, end)) {
      Literal before = json.inObject ? firstMemberStart : quote;
      return insertStamp(out, json.at, end, limit, before, json.isEmpty ? quote : firstEnd, false);
    }
    int at = StampWriter.afterHeader(out, start, end);
    return at > start && (at == end || out[at] == ' ')
        ? insertStamp(out, at, end, limit, space, Literal.EMPTY, false)
        : insertStamp(out, at, end, limit, Literal.EMPTY, at == end ? Literal.EMPTY : space, false);
  }

  private int insertStamp(
      byte[] out, int at, int end, int limit, Literal before, Literal after, boolean paddingFirst) {
    int added = before.maxBytes() + Stamps.BYTES + after.maxBytes();
    if (at + added > limit) {
      return end;
    }
    saveTail(out, at, end);
    stampAt = before.write(out, at);
    // Cutting and padding look at their neighbours, which must be harmless until the stamp is
    // there.
    Arrays.fill(out, stampAt, stampAt + Stamps.BYTES, (byte) '0');
    System.arraycopy(tail, 0, out, after.write(out, stampAt + Stamps.BYTES), end - at);
    paddingAt += paddingAt >= at && !paddingFirst ? added : 0;
    return end + added;
  }

  private int padAtSlot(byte[] out, int start, int end, int limit, Moment moment) {
    Slot slot = moment.paddingSlot();
    if (!pads || slot == null || end >= limit || paddingAt > end) {
      return end;
    }
    int gap = limit - end;
    saveTail(out, paddingAt, end);
    Literal before = slot.before(out, start, paddingAt);
    fitter.padSlot(out, paddingAt, paddingAt + gap, before, slot.separator(), moment.index());
    System.arraycopy(tail, 0, out, paddingAt + gap, end - paddingAt);
    stampAt += stampAt >= paddingAt ? gap : 0;
    return limit;
  }

  private void saveTail(byte[] out, int from, int to) {
    if (tail.length < to - from) {
      tail = new byte[Math.min(out.length, 2 * (to - from))];
    }
    System.arraycopy(out, from, tail, 0, to - from);
  }

  private int fitText(byte[] out, int start, int end, int limit, Moment moment) {
    if (end < limit && pads) {
      fitter.pad(out, start, end, limit, moment.index());
      return limit;
    }
    if (end <= limit) {
      return end;
    }
    int whole = fitter.cut(out, start, limit);
    Arrays.fill(out, whole, limit, (byte) '.');
    return pads ? limit : whole;
  }
}
