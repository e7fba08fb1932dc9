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
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The hot path. It takes a message's header and text from its {@link DraftTable}, finishes and
 * stamps it there, and hands it over in one copy.
 */
final class MessageComposer implements MessageWriter {
  private final SizeRange size;
  private final long sizeSalt;
  private final TextFinisher finisher;
  private final @Nullable Stamper stamper;
  private final Literal tailAndFrameEnd;
  private final int tailBytes;
  private final boolean countsText;
  private final boolean countsOctets;
  private final boolean headerless;
  private final boolean needsText;
  private final int maxBytes;
  private final DraftTable drafts;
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
    Step head = layout.head();
    boolean utf8 = escape == Escape.NONE && envelopes != null && envelopes.needsUtf8();
    Step text = source.text(utf8 ? Escape.UTF8 : escape);
    this.size = content.size();
    this.sizeSalt = source.salt("size");
    SizeFitter fitter = new SizeFitter(content.padding(), escape, source.salt("padding"));
    this.finisher = new TextFinisher(source, fitter, escape);
    this.tailAndFrameEnd = Literal.of(layout.tail() + framing.end());
    this.tailBytes = layout.tail().length();
    this.countsText = layout.countsText();
    this.countsOctets = framing == Framing.OCTET;
    this.headerless = head.maxBytes() == 0;
    this.needsText = source.format() == Format.GELF || (headerless && framing.end().isEmpty());

    int fixed = head.maxBytes() + finisher.mostBytes() + tailBytes;
    int natural = fixed + Math.max(1, text.maxBytes());
    int longest = Math.max(fixed, size.pads() ? size.max() : Math.min(size.max(), natural));
    int octets = countsOctets ? Integer.toString(longest).length() + 1 : 0;
    int draftBytes = Math.max(natural, longest) + fitter.slack();
    this.drafts = new DraftTable(source.priorities(), head, text, draftBytes);

    boolean plain = text.isPlain() && (fitter.isPlain() || !size.pads());
    // The ending of a text that is a JSON object has quotes, but such a text is not plain itself.
    this.envelope =
        envelopes == null
            ? null
            : envelopes.compile(fields, source.format(), plain && head.isPlain());
    int framed = octets + longest + framing.end().length();
    this.maxBytes = envelope == null ? framed : envelope.maxBytes(framed);
    this.record = new byte[envelope == null ? 0 : maxBytes + Step.SLACK];
    this.stamper =
        source.isStamped()
            ? new Stamper(
                source.origin(),
                headerless,
                plain,
                escape == Escape.JSON && !plain ? draftBytes : 0)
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
  public int prepare(long[] indexes, long[] dueNanos, int count) {
    return drafts.prepare(indexes, dueNanos, count);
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
    return drafts.longestHead(samples)
        + Math.max(finisher.leastBytes(), needsText ? 1 : 0)
        + tailBytes;
  }

  private int compose(
      long index, long dueNanos, int sender, long sequence, boolean marker, ByteBuffer out) {
    Moment moment = drafts.take(index, dueNanos);
    byte[] draft = drafts.bytes();
    int from = drafts.headStart();
    int start = drafts.textStart();
    int priority = moment.priority();
    int limit = from + size.draw(sizeSalt, index) - tailBytes;
    int at = finisher.finish(draft, start, drafts.textEnd(), limit, moment);
    if (at == start && needsText) {
      // Graylog drops an empty message, and no frame of zero octets is valid.
      draft[at++] = '-';
    }
    if (headerless && envelope == null) {
      priority = PriorityCycle.written(draft, from, at);
    }
    if (stamper != null) {
      stamper.identify(marker, sender, sequence);
      stamper.stamp(draft, start, finisher.stampAt(), at, moment, priority);
    }
    if (countsText) {
      Bytes.putLong(draft, start - Long.BYTES, at - start);
    }
    int end = tailAndFrameEnd.write(draft, at);
    if (envelope != null) {
      int length = envelope.write(draft, from, end, moment, record);
      envelopeBytes = length - (end - from);
      out.put(record, 0, length);
      return priority;
    }
    if (countsOctets) {
      from = prependCount(draft, from, end - from);
    }
    out.put(draft, from, end - from);
    return priority;
  }

  private static int prependCount(byte[] draft, int start, int octets) {
    int from = start - 1;
    draft[from] = ' ';
    for (int rest = octets; rest > 0; rest /= 10) {
      draft[--from] = (byte) ('0' + rest % 10);
    }
    return from;
  }
}
