package io.loadctl.traffic.message;

import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.pattern.Bytes;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The hot path. It has a {@link DraftTable} write the headers and texts of many messages, finishes
 * and stamps them there, and hands each over in one copy. Every stage is a short loop over all of
 * them: a stage that a stream does not need then costs nothing, Java compiles each one quickly, and
 * no stage waits for bytes that the one before has only just stored.
 */
final class MessageComposer implements MessageWriter {
  private static final int MARKER_PADDING_BYTES = 2048;

  private final SizeRange size;
  private final long sizeSalt;
  private final TextFinisher finisher;
  private final @Nullable Stamper stamper;
  private final @Nullable Damage damage;
  private final Literal tailAndFrameEnd;

  /** What follows the text, and what damage may add. */
  private final int reservedBytes;

  private final boolean countsText;
  private final boolean countsOctets;
  private final boolean headerless;
  private final boolean needsText;
  private final int maxBytes;
  private final DraftTable drafts;
  private final @Nullable Envelope envelope;
  private final byte[] record;
  private final MessageList single = new MessageList(1);
  private int[] stampPlaces = {};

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
    Malformation kind = source.malformation();
    this.damage = kind == null ? null : new Damage(kind, source.format(), escape);
    String tail = damage == null ? layout.tail() : damage.tail(layout);
    this.tailAndFrameEnd = Literal.of(tail + framing.end());
    this.reservedBytes = tail.length() + (damage == null ? 0 : damage.addedBytes());
    this.countsText = layout.countsText();
    this.countsOctets = framing == Framing.OCTET;
    this.headerless = head.maxBytes() == 0;
    this.needsText =
        kind != Malformation.EMPTY
            && (source.format() == Format.GELF || (headerless && framing.end().isEmpty()));

    int fixed = head.maxBytes() + finisher.mostBytes() + reservedBytes;
    int natural = fixed + Math.max(1, text.maxBytes());
    int longest = Math.max(fixed, size.pads() ? size.max() : Math.min(size.max(), natural));
    int octets = countsOctets ? Integer.toString(longest).length() + 1 : 0;
    int draftBytes = Math.max(natural, longest) + fitter.slack();
    this.drafts = new DraftTable(source.priorities(), head, text, draftBytes);

    boolean plain =
        text.isPlain()
            && (fitter.isPlain() || !size.pads())
            && (damage == null || damage.isPlain());
    // The ending of a text that is a JSON object has quotes, but such a text is not plain itself.
    this.envelope =
        envelopes == null
            ? null
            : envelopes.compile(
                fields,
                damage == null ? source.format() : damage.formatInEnvelope(),
                plain && head.isPlain());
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
    return writeOne(index, dueNanos, sender, sequence, false, out);
  }

  @Override
  public int mostAtOnce() {
    return drafts.mostRows();
  }

  @Override
  public int writeAll(MessageList messages, int count, ByteBuffer out) {
    return compose(messages, count, false, out);
  }

  /** A marker looks like the load, so that it passes the same filters. */
  @Override
  public int writeMarker(long index, long dueNanos, int sender, long number, ByteBuffer out) {
    return writeOne(index, dueNanos, sender, number, true, out);
  }

  /** What the first messages need beside their text, at most. */
  int overhead(int samples) {
    return drafts.longestHead(samples)
        + Math.max(finisher.leastBytes(), needsText ? 1 : 0)
        + reservedBytes;
  }

  private int writeOne(
      long index, long dueNanos, int sender, long sequence, boolean marker, ByteBuffer out) {
    single.indexes[0] = index;
    single.dueNanos[0] = dueNanos;
    single.sender = sender;
    single.firstSequence = sequence;
    if (compose(single, 1, marker, out) == 0) {
      throw new BufferOverflowException();
    }
    return single.priorities[0];
  }

  private int compose(MessageList messages, int rows, boolean marker, ByteBuffer out) {
    drafts.write(messages, rows);
    if (stampPlaces.length < rows) {
      stampPlaces = new int[drafts.moments.length];
    }
    if (size.isLimited()
        || needsText
        || stamper != null
        || finisher.leastBytes() > 0
        || damage != null) {
      finish(rows, marker);
    }
    notePriorities(messages.priorities, rows);
    if (damage != null) {
      damageTexts(damage, messages.priorities, rows);
    }
    if (stamper != null) {
      stamp(stamper, messages, rows, marker);
    }
    for (int row = 0; damage != null && row < rows; row++) {
      damage.changeHeader(drafts, row);
    }
    if (countsText) {
      countTexts(rows);
    }
    endFrames(rows);
    return envelope == null ? copy(messages, rows, out) : wrap(envelope, messages, rows, out);
  }

  private void finish(int rows, boolean marker) {
    byte[] draft = drafts.bytes;
    int[] ends = drafts.ends;
    for (int row = 0; row < rows; row++) {
      Moment moment = drafts.moments[row];
      int start = drafts.textStarts[row];
      int limit = drafts.headStart(row) + size.draw(sizeSalt, moment.index()) - reservedBytes;
      if (marker) {
        limit = Math.min(limit, ends[row] + finisher.mostBytes() + MARKER_PADDING_BYTES);
      }
      int end = finisher.finish(draft, start, ends[row], limit, moment);
      if (end == start && needsText) {
        // Graylog drops an empty message, and no frame of zero octets is valid.
        draft[end++] = '-';
      }
      ends[row] = end;
      stampPlaces[row] = finisher.stampAt();
    }
  }

  private void notePriorities(short[] priorities, int rows) {
    boolean inText = headerless && envelope == null;
    for (int row = 0; row < rows; row++) {
      priorities[row] =
          (short)
              (inText
                  ? PriorityCycle.written(drafts.bytes, drafts.headStart(row), drafts.ends[row])
                  : drafts.moments[row].priority());
    }
  }

  /** A bad message has its kind in place of its priority, in the batch and in its stamp. */
  private void damageTexts(Damage damage, short[] priorities, int rows) {
    for (int row = 0; row < rows; row++) {
      if (damage.changeText(drafts, row, stampPlaces)) {
        priorities[row] = (short) damage.kind().code();
      }
    }
  }

  private void stamp(Stamper stamper, MessageList messages, int rows, boolean marker) {
    for (int row = 0; row < rows; row++) {
      stamper.identify(marker, messages.sender, messages.firstSequence + row);
      stamper.stamp(
          drafts.bytes,
          drafts.textStarts[row],
          stampPlaces[row],
          drafts.ends[row],
          drafts.moments[row],
          messages.priorities[row]);
    }
  }

  private void countTexts(int rows) {
    for (int row = 0; row < rows; row++) {
      int start = drafts.textStarts[row];
      Bytes.putLong(drafts.bytes, start - Long.BYTES, drafts.ends[row] - start);
    }
  }

  private void endFrames(int rows) {
    byte[] draft = drafts.bytes;
    int[] ends = drafts.ends;
    for (int row = 0; row < rows; row++) {
      ends[row] = tailAndFrameEnd.write(draft, ends[row]);
    }
  }

  private int copy(MessageList messages, int rows, ByteBuffer out) {
    byte[] draft = drafts.bytes;
    int at = out.position();
    int lastStart = out.limit() - maxBytes;
    int row = 0;
    for (; row < rows && at <= lastStart; row++) {
      int from = drafts.headStart(row);
      int end = drafts.ends[row];
      if (countsOctets) {
        from = prependCount(draft, from, end - from);
      }
      out.put(at, draft, from, end - from);
      at += end - from;
      messages.ends[row] = at;
    }
    out.position(at);
    return row;
  }

  private int wrap(Envelope envelope, MessageList messages, int rows, ByteBuffer out) {
    int at = out.position();
    int lastStart = out.limit() - maxBytes;
    int row = 0;
    for (; row < rows && at <= lastStart; row++) {
      int from = drafts.headStart(row);
      int end = drafts.ends[row];
      int length = envelope.write(drafts.bytes, from, end, drafts.moments[row], record);
      out.put(at, record, 0, length);
      at += length;
      messages.ends[row] = at;
      messages.envelopeBytes[row] = length - (end - from);
    }
    out.position(at);
    return row;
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
