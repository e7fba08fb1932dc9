package io.loadctl.observer;

import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.traffic.delivery.ContentRules;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.stamp.RecordStamps;
import io.loadctl.traffic.stamp.SenderNumbers;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.TextJudgement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks the messages of one thread and passes their stamps to the tallies. Calls go {@link
 * #begin}, any number of {@link #accept}, {@link #end}.
 */
public final class Intake implements Messages {
  private final Tallies tallies;
  private final boolean timed;
  private final StampScanner stamp = new StampScanner();
  private final RecordStamps stamps = new RecordStamps();
  private final StampBatch batch = new StampBatch();
  private final CutMessages cutMessages = new CutMessages();
  private final List<SplitText> unsettled = new ArrayList<>();
  private final OwnBacklog backlog = new OwnBacklog();

  /** Joins the lines of a text that came as records of their own. */
  private final SplitText records;

  private int sources;
  private long nowNanos;
  private long backlogNanos;
  private long runKey = -1;
  private @Nullable Tally tally;
  private ContentRules rules = ContentRules.NONE;

  private long load;
  private long stamped;
  private long foreign;
  private long cut;

  Intake(Tallies tallies, boolean timed) {
    this.tallies = tallies;
    this.timed = timed;
    this.records = new SplitText(this, stamp, true);
  }

  /** For one file or connection whose lines belong together. */
  public LineStream lines() {
    return new LineStream(this, stamp, new SplitText(this, stamp, false));
  }

  /** For the lines of an export, which come in no promised order. */
  public LineStream exportedLines() {
    return new LineStream(this, stamp, SplitText.inAnyOrder(this, stamp));
  }

  /** A number for one of several logs, between which there is no order. */
  public int newSource() {
    return ++sources;
  }

  /** The messages that follow have just arrived. */
  public void begin() {
    begin(0);
  }

  /** The same for messages from one {@link #newSource}. */
  public void begin(int source) {
    batch.source = source;
    nowNanos = tallies.nowNanos();
    backlogNanos = backlog.begin(nowNanos);
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    records.accept(bytes, from, to, from, to);
  }

  /** Takes a message that is no line of a longer text. */
  void acceptWhole(byte[] bytes, int from, int to) {
    if (stamp.scan(bytes, from, to)) {
      acceptScanned(bytes, from, to);
    } else {
      foreign++;
      noteIfCut(bytes, from, to);
    }
  }

  @Override
  public void acceptRecord(byte[] text, int from, int to, byte[] fields, int fieldsSize) {
    if (!stamp.scan(fields, 0, fieldsSize)) {
      if (fieldsSize == 0 || !stamp.scan(text, from, to) || !hasRules(stamp.runKey())) {
        accept(text, from, to);
        return;
      }
      if (stamp.isMultiline()
          && Lines.lineFeed(text, from, to) >= to - 1
          && !stamp.intact(text, from)) {
        records.accept(text, from, to, from, to, Arrays.copyOf(fields, fieldsSize));
        return;
      }
    }
    byte[] record = joined(text, from, to, fields, fieldsSize);
    acceptAll(record, 0, to - from + 1, record.length);
  }

  private static byte[] joined(byte[] text, int from, int to, byte[] fields, int fieldsSize) {
    int fieldsFrom = to - from + 1;
    byte[] record = new byte[fieldsFrom + fieldsSize];
    System.arraycopy(text, from, record, 0, to - from);
    record[fieldsFrom - 1] = '\n';
    System.arraycopy(fields, 0, record, fieldsFrom, fieldsSize);
    return record;
  }

  /** Takes the message in which the scanner has just found a stamp. */
  void acceptScanned(byte[] bytes, int from, int to) {
    if (!acceptIfPlain(bytes, from, to)) {
      acceptAll(bytes, from, to, to);
    }
  }

  /** The same, but only if it has one stamp and stands as it was sent, as most messages do. */
  boolean acceptIfPlain(byte[] bytes, int from, int to) {
    if (!stamp.isIntactAndAlone(bytes, from)) {
      return false;
    }
    acceptJudged(bytes, from, to, SplitText.NO_FIELDS, TextJudgement.INTACT);
    return true;
  }

  /** Takes a message whose one stamp the scanner has just found, and that is judged already. */
  void acceptJudged(byte[] bytes, int from, int to, byte[] fields, TextJudgement judgement) {
    if (!isLoadOfObservedRun(stamp)) {
      return;
    }
    int ruleFlags = 0;
    if (rules.isEmpty()) {
      keepIfChanged(stamp, judgement, bytes, from, to);
    } else if (fields.length == 0) {
      ruleFlags = new RuleCheck(bytes, from, to, to).of(from, to);
    } else {
      byte[] record = joined(bytes, from, to, fields, fields.length);
      ruleFlags = new RuleCheck(record, 0, to - from + 1, record.length).of(0, record.length);
    }
    add(stamp, judgement, ruleFlags);
  }

  private void keepIfChanged(
      StampScanner found, TextJudgement judgement, byte[] bytes, int from, int to) {
    if (judgement == TextJudgement.CORRUPT
        && tally != null
        && rules.isEmpty()
        && found.malformation() == null) {
      tally.seeChanged(startNanos -> ChangedText.of(bytes, from, to, found, nowNanos, startNanos));
    }
  }

  private void acceptAll(byte[] bytes, int from, int fieldsFrom, int to) {
    RuleCheck check = new RuleCheck(bytes, from, fieldsFrom, to);
    stamps.read(
        bytes,
        from,
        fieldsFrom,
        to,
        (found, judgement, partFrom, partTo) -> {
          if (isLoadOfObservedRun(found)) {
            keepIfChanged(found, judgement, bytes, partFrom, partTo);
            add(found, judgement, rules.isEmpty() ? 0 : check.of(partFrom, partTo));
          }
        });
  }

  /** Counts a stamp, and says whether there is more to record of it. */
  private boolean isLoadOfObservedRun(StampScanner found) {
    stamped++;
    select(found.runKey());
    if (tally != null && found.marker()) {
      tally.seeMarker();
    }
    boolean isLoad = tally != null && !found.marker();
    load += isLoad ? 1 : 0;
    return isLoad;
  }

  /** How many messages of observed runs it has ever taken, without their markers. */
  public long load() {
    return load;
  }

  private boolean hasRules(long run) {
    select(run);
    return !rules.isEmpty();
  }

  private void select(long run) {
    if (run != runKey) {
      flush();
      runKey = run;
      tally = tallies.find(runKey);
      rules = tally == null ? ContentRules.NONE : tally.rules();
    }
  }

  private void add(StampScanner found, TextJudgement judgement, int ruleFlags) {
    int flag = judgement == TextJudgement.CORRUPT ? StampBatch.CORRUPT : StampBatch.NOT_JUDGED;
    byte flags = (byte) (judgement == TextJudgement.INTACT ? ruleFlags : ruleFlags | flag);
    Malformation kind = found.malformation();
    if (kind != null && tally != null) {
      tally.seeMalformed(kind, found, flags);
      return;
    }
    int i = batch.count++;
    batch.senders[i] = SenderNumbers.key(found.holder(), found.sender());
    batch.sequences[i] = found.sequence();
    // Rounded up, so that what was due at the start of a second counts in that second.
    batch.dueNanos[i] = found.dueMicros(nowNanos / 1_000) * 1_000 + 999;
    batch.priorities[i] = (short) found.priority();
    batch.flags[i] = flags;
    if (batch.count == StampBatch.CAPACITY) {
      flush();
    }
  }

  void countForeign(int messages) {
    foreign += messages;
  }

  void noteIfCut(byte[] bytes, int from, int to) {
    cut += cutMessages.looksCut(bytes, from, to) ? 1 : 0;
  }

  /** Has {@link SplitText#settle} called when these messages end. */
  void settleAtEnd(SplitText lines) {
    unsettled.add(lines);
  }

  void noteMultiline() {
    if (!tallies.sawMultiline) {
      tallies.sawMultiline = true;
    }
  }

  boolean sawMultiline() {
    return tallies.sawMultiline;
  }

  /** Counts what was accepted, and the bytes that it came in. */
  public void end(long bytes) {
    if (!unsettled.isEmpty()) {
      unsettled.forEach(SplitText::settle);
      unsettled.clear();
    }
    flush();
    backlog.end(tallies.nowNanos());
    tallies.count(stamped, foreign, bytes);
    if (cut > 0) {
      tallies.countCut(cut);
    }
    stamped = 0;
    foreign = 0;
    cut = 0;
    runKey = -1;
  }

  private void flush() {
    if (tally != null && batch.count > 0) {
      tally.record(batch, nowNanos, timed);
      if (timed) {
        tally.delayed(Math.min(backlogNanos, nowNanos - batch.dueNanos[0]), batch.count);
      }
    }
    batch.count = 0;
  }

  /**
   * Applies the run's rules to one record. Where a pipeline has joined several messages, only the
   * one that holds a forbidden text counts as forbidden.
   */
  private final class RuleCheck {
    private final byte[] bytes;
    private final int from;
    private final int fieldsFrom;
    private final int to;
    private @Nullable ContentRules checked;
    private boolean unmatched;

    RuleCheck(byte[] bytes, int from, int fieldsFrom, int to) {
      this.bytes = bytes;
      this.from = from;
      this.fieldsFrom = fieldsFrom;
      this.to = to;
    }

    /** The flags for the message in this part of the record. */
    int of(int partFrom, int partTo) {
      if (!rules.equals(checked)) {
        checked = rules;
        byte[] whole = stamps.withoutStamps(bytes, from, to);
        unmatched =
            rules.isUnmatched(
                whole,
                fieldsFrom < to
                    ? stamps.withoutStamps(bytes, from, fieldsFrom - 1)
                    : RecordStamps.unescaped(whole));
      }
      byte[] part = stamps.withoutStamps(bytes, partFrom, partTo);
      byte[] unescaped = RecordStamps.unescaped(part);
      boolean forbidden =
          rules.isForbidden(part)
              || (!Arrays.equals(part, unescaped) && rules.isForbidden(unescaped));
      return (forbidden ? StampBatch.FORBIDDEN : 0) | (unmatched ? StampBatch.UNMATCHED : 0);
    }
  }
}
