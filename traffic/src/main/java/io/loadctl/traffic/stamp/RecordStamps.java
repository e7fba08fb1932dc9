package io.loadctl.traffic.stamp;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds and judges every stamp in a line or record. A stamp that a pipeline has copied into a
 * second field is one arrival; a message that it has joined in twice is two. One thread at a time
 * may call it.
 */
public final class RecordStamps {
  private final StampScanner scanner = new StampScanner();

  /** Takes the arrivals of a record, in their order. */
  public interface Arrivals {
    /** {@code [from, to)} is the part of the record that belongs to this message. */
    void accept(StampScanner stamp, TextJudgement judgement, int from, int to);
  }

  private static final class Found {
    final int at;
    final long runKey;
    final boolean endsText;
    TextJudgement judgement = TextJudgement.NOT_JUDGED;
    boolean isCopy;

    Found(StampScanner stamp) {
      at = stamp.start();
      runKey = stamp.runKey();
      endsText = stamp.endsText();
    }
  }

  /** A record's text is {@code [from, fieldsFrom)}; the values of its fields, if any, follow. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Content(byte[] bytes, int from, int fieldsFrom, int to) {}

  /**
   * Reads the record in {@code [from, to)}.
   *
   * @param fieldsFrom where its text ends and its other values begin, one on each line
   */
  public void read(byte[] bytes, int from, int fieldsFrom, int to, Arrivals out) {
    Content record = new Content(bytes, from, fieldsFrom, to);
    List<Found> all = new ArrayList<>();
    for (int end = to; scanner.scan(bytes, from, end); end = scanner.start()) {
      all.add(new Found(scanner));
    }
    Collections.reverse(all);
    // A replayed text may hold the stamps of an earlier run, which do not bound it.
    Map<Long, List<Found>> byRun = new HashMap<>();
    all.forEach(found -> byRun.computeIfAbsent(found.runKey, run -> new ArrayList<>()).add(found));
    for (List<Found> stamps : byRun.values()) {
      judgeAll(record, stamps);
      if (stamps.size() > 1) {
        mergeCopies(record, stamps);
      }
      report(record, stamps, out);
    }
  }

  /** The record as rules on content see it: each stamp's random digits become the word stamp. */
  public byte[] withoutStamps(byte[] bytes, int from, int to) {
    byte[] word = {'s', 't', 'a', 'm', 'p'};
    byte[] text = new byte[to - from];
    int start = text.length;
    int end = to;
    for (; scanner.scan(bytes, from, end); end = scanner.start()) {
      int after = scanner.start() + Stamps.BYTES;
      start -= end - after;
      System.arraycopy(bytes, after, text, start, end - after);
      start -= word.length;
      System.arraycopy(word, 0, text, start, word.length);
    }
    start -= end - from;
    System.arraycopy(bytes, from, text, start, end - from);
    return Arrays.copyOfRange(text, start, text.length);
  }

  /** The text with one layer of JSON's escapes undone. */
  public static byte[] unescaped(byte[] text) {
    byte[] plain = new byte[text.length];
    return Arrays.copyOf(plain, Escapes.undoJson(text, 0, text.length, plain, 0));
  }

  private void judgeAll(Content record, List<Found> stamps) {
    for (int i = 0; i < stamps.size(); i++) {
      int from = i == 0 ? record.from : stamps.get(i - 1).at + Stamps.BYTES;
      int to = i + 1 == stamps.size() ? record.to : stamps.get(i + 1).at;
      scanner.read(record.bytes, stamps.get(i).at);
      stamps.get(i).judgement =
          scanner.matches(record.bytes, from, to)
              ? TextJudgement.INTACT
              : isParsed(record, from, to) ? TextJudgement.NOT_JUDGED : TextJudgement.CORRUPT;
    }
  }

  /** Whether the stamp's text does not match because it is no longer there as a whole. */
  private boolean isParsed(Content record, int from, int to) {
    byte[] bytes = record.bytes;
    int at = scanner.start();
    boolean inFields = at >= record.fieldsFrom;
    if (scanner.extent() == Extent.ELSEWHERE) {
      return inFields
          ? record.fieldsFrom <= record.from + 1
          : !Surroundings.hasText(bytes, from, at, to);
    }
    if (inFields && scanner.isMultiline()) {
      return true; // The field may hold one line, and other records the rest.
    }
    int valueLength =
        inFields
            ? Surroundings.parsedFieldLength(bytes, Math.max(from, record.fieldsFrom), at, to)
            : Surroundings.parsedValueLength(bytes, from, at, to);
    int lengths = (int) (scanner.proof() >>> Extent.CHECKSUM_BITS);
    return valueLength >= 0
        && switch (scanner.extent()) {
          case OBJECT -> isOtherObject();
          case AROUND ->
              valueLength - Stamps.BYTES
                  < (lengths >>> Extent.SIDE_BITS) + (lengths & Extent.SIDE_MASK);
          case AROUND_LONG -> true;
          default -> valueLength - Stamps.BYTES < lengths;
        };
  }

  /** With more members, or less than half, it is a record that was made from the message. */
  private boolean isOtherObject() {
    int sent = (int) (scanner.proof() >>> (2 * Extent.DIGEST_BITS));
    int members = Math.min(scanner.membersAsItCame(), Extent.MAX_MEMBERS);
    return members > sent || 2 * members < sent;
  }

  private static void mergeCopies(Content record, List<Found> stamps) {
    Map<ByteBuffer, Found> firsts = new HashMap<>();
    Map<Found, String> names = new HashMap<>();
    int from = record.from;
    String name = "";
    int depth = 0;
    for (Found found : stamps) {
      if (Surroundings.hasQuote(record.bytes, from, found.at)) {
        // OTLP has a stringValue in the body and in each attribute, so a name alone will not do.
        depth += from == record.from ? 0 : Surroundings.depthGained(record.bytes, from, found.at);
        String member = Surroundings.memberName(record.bytes, from, found.at);
        name = member.isEmpty() ? "" : depth + " " + member;
      }
      names.put(found, name);
      from = found.at + Stamps.BYTES;
      Found first =
          firsts.putIfAbsent(ByteBuffer.wrap(record.bytes, found.at, Stamps.BYTES), found);
      if (first == null) {
        continue;
      }
      boolean repeated =
          found.at < record.fieldsFrom
              && found.judgement == first.judgement
              && found.judgement != TextJudgement.NOT_JUDGED
              && name.equals(names.get(first));
      found.isCopy = !repeated;
      if (found.isCopy && found.judgement.compareTo(first.judgement) < 0) {
        first.judgement = found.judgement;
      }
    }
  }

  private void report(Content record, List<Found> stamps, Arrivals out) {
    stamps.removeIf(found -> found.isCopy);
    int from = record.from;
    for (int i = 0; i < stamps.size(); i++) {
      Found found = stamps.get(i);
      scanner.read(record.bytes, found.at);
      int to = i + 1 == stamps.size() ? record.to : partEnd(found, stamps.get(i + 1).at);
      out.accept(scanner, found.judgement, from, to);
      from = to;
    }
  }

  /** Where one of several joined messages ends, as far as its stamp says. */
  private int partEnd(Found found, int nextStampAt) {
    int end = found.at + Stamps.BYTES;
    if (found.endsText || scanner.extent() == Extent.OBJECT) {
      return end;
    }
    int after = (int) (scanner.proof() >>> Extent.CHECKSUM_BITS) & Extent.SIDE_MASK;
    return scanner.extent() == Extent.AROUND ? Math.min(end + after, nextStampAt) : nextStampAt;
  }
}
