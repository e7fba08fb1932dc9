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
  private final Literal firstMemberEnd;

  /** The text after a slot, while something is inserted there. */
  private byte[] tail = {};

  private int stampAt;
  private int paddingAt;

  private record Endings(TextSuffix text, TextSuffix object) {
    Endings(String mark, boolean stamped, Escape escape) {
      this(TextSuffix.ofText(mark, stamped, escape), TextSuffix.ofObject(mark, stamped, escape));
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
    this.firstMemberEnd = new Literal(escape.apply("\","));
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
        stamped.text.bytes() == 0 && (!pads || (moment.paddingSlot() == null && out[start] != '{'));
    return onlyFitted
        ? fitText(out, start, end, Math.max(start, limit), moment)
        : finishWithInsertions(out, start, end, limit, moment);
  }

  private int finishWithInsertions(byte[] out, int start, int end, int limit, Moment moment) {
    paddingAt = moment.paddingAt();
    int at = placeStamp(out, start, end, limit - unstamped.text.bytes(), moment);
    Endings endings = stampAt == NOT_PLACED ? stamped : unstamped;
    boolean object =
        adds && SizeFitter.isObject(out, start, at) && at - 1 + endings.object.bytes() <= limit;
    TextSuffix ending = object ? endings.object : endings.text;
    int room = Math.max(start, limit - ending.bytes());
    at = padAtSlot(out, start, object ? at - 1 : at, room, moment);
    at = object ? fitObject(out, at, room, moment) : fitText(out, start, at, room, moment);
    if (ending.bytes() == 0) {
      return at;
    }
    at = ending.beforeStamp().write(out, at);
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
    if (place != StampPlace.START || end == start) {
      return end;
    }
    if (SizeFitter.isObject(out, start, end)) {
      return insertStamp(out, start + 1, end, limit, firstMemberStart, firstMemberEnd, false);
    }
    int at = StampWriter.afterHeader(out, start, end);
    return at > start && (at == end || out[at] == ' ')
        ? insertStamp(out, at, end, limit, space, Literal.EMPTY, false)
        : insertStamp(out, at, end, limit, Literal.EMPTY, space, false);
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

  private int fitObject(byte[] out, int end, int limit, Moment moment) {
    if (!pads) {
      return end;
    }
    fitter.padObject(out, end, limit, moment.index());
    return limit;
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
