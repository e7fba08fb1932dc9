package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.protocols.receiver.Lines;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.TextJudgement;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * Joins the lines of a text that came one by one, each perhaps under a header or in JSON. Lines
 * without a stamp are held until the next stamp says whether they are part of its text; if not,
 * they are foreign.
 */
final class SplitText {
  private static final int NONE = -1;

  static final byte[] NO_FIELDS = {};

  /** A line feed as relays escape it, with more text after it. */
  private static final Pattern ESCAPED_LINE_FEED = Pattern.compile("(\\\\n|[#\\\\]012)[^\"\n]");

  private final Intake intake;
  private final StampScanner stamp;

  /** Each line ends with a line feed. */
  private final HeldBytes held = new HeldBytes();

  /** Of the held lines, those that are not yet counted as foreign. */
  private int uncounted;

  /** Where the held line with a stamp ends, while more of its text may follow. */
  private int stampLineEnd = NONE;

  private int uncountedAfterStamp;
  private boolean droppedLines;
  private boolean cameSplit;
  private boolean settlesAtEnd;
  private int headerWords;

  /** The other values of the held stamp's record, for the rules on content. */
  private byte[] stampFields = NO_FIELDS;

  /**
   * Whether other lines may have come between those of a text, as when a shipper takes turns
   * between its files. Lines that do not add up to their text then prove no change.
   */
  private boolean mixed;

  private final boolean ofRecords;

  /** With {@code ofRecords}, the lines are records, which come in no promised order. */
  SplitText(Intake intake, StampScanner stamp, boolean ofRecords) {
    this.ofRecords = ofRecords;
    this.intake = intake;
    this.stamp = stamp;
  }

  /** For records of which even the first may be the last line of its text. */
  static SplitText inAnyOrder(Intake intake, StampScanner stamp) {
    SplitText lines = new SplitText(intake, stamp, true);
    lines.mixed = true;
    return lines;
  }

  /**
   * Takes a line, whose text without a container runtime's wrapping is {@code [textFrom, textTo)}.
   */
  void accept(byte[] line, int from, int to, int textFrom, int textTo) {
    accept(line, from, to, textFrom, textTo, NO_FIELDS);
  }

  /** The same for the text of a record, whose other values the rules on content must see. */
  void accept(byte[] line, int from, int to, int textFrom, int textTo, byte[] fields) {
    if (!stamp.scan(line, from, to)) {
      acceptUnstamped(line, textFrom, textTo);
      return;
    }
    if (stampLineEnd != NONE) {
      judge(true);
      stamp.scan(line, from, to);
    }
    if (!stamp.isMultiline()) {
      forget();
      intake.acceptScanned(line, from, to);
    } else if (intake.acceptIfPlain(line, from, to)) {
      forget();
    } else {
      stampFields = fields;
      acceptMultiline(line, from, to, textFrom, textTo);
    }
  }

  private void acceptUnstamped(byte[] line, int from, int to) {
    mixed |= ofRecords;
    if (!cameSplit) {
      intake.noteIfCut(line, from, to);
    }
    if (!hold(line, from, to)) {
      if (stampLineEnd != NONE) {
        judge(false);
      }
      forget();
      hold(line, from, to);
      droppedLines = true;
    }
    uncounted++;
    uncountedAfterStamp++;
    settleAtEnd();
  }

  private void acceptMultiline(byte[] line, int from, int to, int textFrom, int textTo) {
    intake.noteMultiline();
    stamp.scan(line, from, to);
    boolean endsText = stamp.endsText();
    boolean whole =
        (ofRecords && Lines.lineFeed(line, from, to) < to - 1)
            || stamp.intact(line, from)
            || stamp.scan(line, from, stamp.start());
    if (whole || (endsText && held.size() == 0 && !droppedLines && !mixed)) {
      forget();
      intake.acceptWhole(line, from, to);
    } else if (!stamp.scan(line, textFrom, textTo) || !hold(line, textFrom, textTo)) {
      forget();
      stamp.scan(line, from, to);
      intake.acceptJudged(line, from, to, stampFields, TextJudgement.NOT_JUDGED);
    } else {
      cameSplit = true;
      stampLineEnd = held.size();
      uncountedAfterStamp = 0;
      if (endsText) {
        judge(true);
      } else {
        settleAtEnd();
      }
    }
  }

  private boolean hold(byte[] line, int from, int to) {
    int bytes = to - from + 1;
    if ((held.size() + bytes > HeldBytes.OWN_BYTES && !intake.sawMultiline())
        || !held.reserve(bytes)) {
      return false;
    }
    held.append(line, from, to);
    held.append((byte) '\n');
    return true;
  }

  /**
   * Counts the held stamp. The lines after its text stay, since they may begin the next.
   *
   * @param complete no more of its text can come
   */
  private void judge(boolean complete) {
    byte[] lines = held.bytes();
    byte[] joined = new byte[held.size()];
    int lineStart = LineHeaders.lineStart(lines, stampLineEnd - 1, 0);
    stamp.scan(lines, 0, stampLineEnd);
    String member = stamp.memberName(lines, lineStart);
    byte[] fields = stampFields;
    int size = NONE;
    if (!member.isEmpty()) {
      byte[] texts = WrappedLines.unwrap(lines, held.size(), member);
      size = joinIntact(texts, texts.length, joined);
      fields = size == NONE ? fields : withLine(fields, lineStart);
      mixed |= lineStart > 0;
    }
    size = size == NONE ? joinIntact(lines, held.size(), joined) : size;
    int ownBefore = uncounted - uncountedAfterStamp;
    int ownAfter = uncountedAfterStamp;
    if (size != NONE) {
      ownBefore = Math.min(ownBefore, stamp.linesBefore());
      ownAfter = Math.min(ownAfter, stamp.linesAfter());
      int from = LineHeaders.lineStart(joined, stamp.start(), stamp.linesBefore());
      int to = LineHeaders.lineEnd(joined, stamp.start(), size, stamp.linesAfter());
      mixed |= from > 0;
      intake.acceptJudged(joined, from, to, fields, TextJudgement.INTACT);
    } else {
      stamp.scan(lines, 0, held.size());
      String ownLine = new String(lines, lineStart, stampLineEnd - lineStart, ISO_8859_1);
      boolean hasAllLines = (!droppedLines && !mixed) || ESCAPED_LINE_FEED.matcher(ownLine).find();
      intake.acceptJudged(
          lines,
          0,
          held.size(),
          fields,
          complete && hasAllLines ? TextJudgement.CORRUPT : TextJudgement.NOT_JUDGED);
    }
    intake.countForeign(uncounted - uncountedAfterStamp - ownBefore);
    uncounted = uncountedAfterStamp - ownAfter;
    held.drop(LineHeaders.lineEnd(lines, stampLineEnd - 1, held.size(), ownAfter) + 1);
    stampLineEnd = NONE;
    droppedLines = false;
  }

  /** The fields, and then the stamp's line with all that a shipper has put around its text. */
  private byte[] withLine(byte[] fields, int lineStart) {
    byte[] both = Arrays.copyOf(fields, fields.length + stampLineEnd - lineStart);
    System.arraycopy(held.bytes(), lineStart, both, fields.length, stampLineEnd - lineStart);
    return both;
  }

  /** Finds the length of header that leaves the text intact, trying the last good one first. */
  private int joinIntact(byte[] lines, int linesSize, byte[] joined) {
    for (int tried = 0; tried <= LineHeaders.MAX_WORDS; tried++) {
      int words = (headerWords + tried) % (LineHeaders.MAX_WORDS + 1);
      int size = LineHeaders.strip(lines, linesSize, words, joined);
      if (stamp.scan(joined, 0, size) && stamp.intact(joined, 0)) {
        headerWords = words;
        return size;
      }
    }
    return NONE;
  }

  private void forget() {
    droppedLines = false;
    if (uncounted > 0 || held.size() > 0) {
      mixed |= intake.sawMultiline();
      intake.countForeign(uncounted);
      uncounted = 0;
      held.drop(held.size());
    }
  }

  private void settleAtEnd() {
    if (!settlesAtEnd) {
      settlesAtEnd = true;
      intake.settleAtEnd(this);
    }
  }

  /** All that has come so far was read. A stamp must not wait for more, which may never come. */
  void settle() {
    settlesAtEnd = false;
    if (stampLineEnd != NONE) {
      judge(false);
    }
    if (!cameSplit) {
      intake.countForeign(uncounted);
      uncounted = 0;
    }
  }

  void flush() {
    if (stampLineEnd != NONE) {
      judge(true);
    }
    forget();
  }
}
