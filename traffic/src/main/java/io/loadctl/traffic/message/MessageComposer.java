package io.loadctl.traffic.message;

import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.pattern.Bytes;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.stamp.StampWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The hot path. A message is composed in a small array that stays in the processor's first cache,
 * where steps may overshoot and a length can be put in front, and leaves it in one copy.
 */
final class MessageComposer implements MessageWriter {
  /** Room for an octet count. */
  private static final int START = 16;

  private final Moment moment = new Moment();
  private final PriorityCycle priorities;
  private final Step head;
  private final Step text;
  private final SizeRange size;
  private final long sizeSalt;
  private final SizeFitter fitter;
  private final TextSuffix textEnding;
  private final TextSuffix objectEnding;
  private final @Nullable Stamper stamper;
  private final Literal tailAndFrameEnd;
  private final int tailBytes;
  private final boolean adds;
  private final boolean countsText;
  private final boolean countsOctets;
  private final boolean headerless;
  private final boolean needsText;
  private final int maxBytes;
  private final byte[] draft;
  private final @Nullable Envelope envelope;
  private final byte[] record;
  private int envelopeBytes;

  MessageComposer(
      MessageSource source,
      Layout layout,
      Framing framing,
      Fields fields,
      Envelope.@Nullable Factory envelopes) {
    ParsedContent content = source.content();
    Escape escape = layout.escape();
    this.priorities = source.priorities();
    this.head = layout.head();
    this.text = source.text(escape);
    this.size = content.size();
    this.sizeSalt = source.salt("size");
    this.fitter = new SizeFitter(content.padding(), escape, source.salt("padding"));
    this.textEnding = TextSuffix.ofText(source.mark(), source.isStamped(), escape);
    this.objectEnding = TextSuffix.ofObject(source.mark(), source.isStamped(), escape);
    this.tailAndFrameEnd = Literal.of(layout.tail() + framing.end());
    this.tailBytes = layout.tail().length();
    this.adds = textEnding.bytes() > 0 || size.pads();
    this.countsText = layout.countsText();
    this.countsOctets = framing == Framing.OCTET;
    this.headerless = head.maxBytes() == 0;
    this.needsText = source.format() == Format.GELF || (headerless && framing.end().isEmpty());

    int fixed = head.maxBytes() + objectEnding.bytes() + tailBytes;
    int natural = fixed + Math.max(1, text.maxBytes());
    int longest = Math.max(fixed, size.pads() ? size.max() : Math.min(size.max(), natural));
    int octets = countsOctets ? Integer.toString(longest).length() + 1 : 0;
    this.draft = new byte[START + Math.max(natural, longest) + fitter.slack()];

    boolean plain = text.isPlain() && (fitter.isPlain() || !size.pads());
    // The ending of a text that is a JSON object has quotes, but such a text is not plain itself.
    this.envelope =
        envelopes == null
            ? null
            : envelopes.compile(fields, source.format(), plain && head.isPlain());
    int framed = octets + longest + framing.end().length();
    this.maxBytes = envelope == null ? framed : envelope.maxBytes(framed);
    this.record = new byte[envelope == null ? 0 : maxBytes + Step.SLACK];
    Origin origin = source.origin();
    this.stamper =
        source.isStamped()
            ? new Stamper(
                new StampWriter(origin.runId(), origin.holder(), headerless, !plain),
                escape == Escape.JSON && !plain ? draft.length : 0)
            : null;
  }

  @Override
  public int maxBytes() {
    return maxBytes;
  }

  @Override
  public int write(long index, long dueNanos, int sender, long sequence, ByteBuffer out) {
    return compose(index, dueNanos, sender, sequence, false, out);
  }

  @Override
  public int envelopeBytes() {
    return envelopeBytes;
  }

  /** A marker looks like the load, so that it passes the same filters. */
  @Override
  public void writeMarker(long nowNanos, int sender, long sequence, ByteBuffer out) {
    compose(sequence, nowNanos, sender, sequence, true, out);
  }

  /** What the first messages need beside their text, at most. */
  int overhead(int samples) {
    int longest = 0;
    for (int index = 0; index < (head instanceof Literal ? 1 : samples); index++) {
      moment.set(index, MessageSource.SAMPLE_NANOS, priorities.at(index));
      longest = Math.max(longest, head.write(draft, 0, index, moment));
    }
    return longest
        + textEnding.bytes()
        + tailBytes
        + (needsText && textEnding.bytes() == 0 ? 1 : 0);
  }

  private int compose(
      long index, long dueNanos, int sender, long sequence, boolean marker, ByteBuffer out) {
    byte[] draft = this.draft;
    int priority = priorities.at(index);
    moment.set(index, dueNanos, priority);
    int start = head.write(draft, START, index, moment);
    int at = text.write(draft, start, index, moment);

    int limit = START + size.draw(sizeSalt, index) - tailBytes;
    TextSuffix ending;
    if (adds && SizeFitter.isObject(draft, start, at) && fitsAsObject(at, limit)) {
      ending = objectEnding;
      at = fitObject(at - 1, limit - ending.bytes(), index);
    } else {
      ending = textEnding;
      at = fitText(start, at, Math.max(start, limit - ending.bytes()), index);
    }
    if (ending.bytes() > 0) {
      at = ending.beforeStamp().write(draft, at);
      if (stamper != null) {
        at = stamper.write(draft, start, at, dueNanos, sender, sequence, marker);
      }
      at = ending.afterStamp().write(draft, at);
    } else if (at == start && needsText) {
      // Graylog drops an empty message, and no frame of zero octets is valid.
      draft[at++] = '-';
    }
    if (countsText) {
      Bytes.putLong(draft, start - Long.BYTES, at - start);
    }
    int end = tailAndFrameEnd.write(draft, at);
    if (envelope != null) {
      int length = envelope.write(draft, START, end, moment, record);
      envelopeBytes = length - (end - START);
      out.put(record, 0, length);
      return priority;
    }
    int from = countsOctets ? prependCount(end - START) : START;
    out.put(draft, from, end - from);
    return headerless ? PriorityCycle.written(draft, START, at) : priority;
  }

  private boolean fitsAsObject(int end, int limit) {
    return end - 1 + objectEnding.bytes() <= limit;
  }

  private int fitObject(int end, int limit, long index) {
    if (!size.pads()) {
      return end;
    }
    fitter.padObject(draft, end, limit, index);
    return limit;
  }

  private int fitText(int start, int end, int limit, long index) {
    if (end < limit && size.pads()) {
      fitter.pad(draft, start, end, limit, index);
      return limit;
    }
    if (end <= limit) {
      return end;
    }
    int whole = fitter.cut(draft, start, limit);
    Arrays.fill(draft, whole, limit, (byte) '.');
    return size.pads() ? limit : whole;
  }

  private int prependCount(int octets) {
    int from = START - 1;
    draft[from] = ' ';
    for (int rest = octets; rest > 0; rest /= 10) {
      draft[--from] = (byte) ('0' + rest % 10);
    }
    return from;
  }
}
