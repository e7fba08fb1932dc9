package io.loadctl.traffic.delivery;

import com.google.protobuf.UnsafeByteOperations;
import io.loadctl.proto.v1.SequencePage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.roaringbitmap.RoaringBitmap;

/**
 * A set of one sender's sequences. Its memory follows the number of gaps, up to a bit for each
 * sequence. One thread at a time may call it.
 */
public final class Sequences {
  /** What the sets of one run in one place may take before they are given up. */
  public static final long MEMORY_CAP_BYTES = 64L << 20;

  private static final int PAGE_BITS = 22;
  private static final int PAGE = 1 << PAGE_BITS;
  private static final int PAGE_OVERHEAD_BYTES = 64;

  /** Stands for every page without a gap, and is never changed. */
  private static final RoaringBitmap FULL = RoaringBitmap.bitmapOfRange(0, PAGE);

  private final TreeMap<Integer, RoaringBitmap> pages = new TreeMap<>();
  private final Set<Integer> changed = new HashSet<>();

  /** Adds {@code [from, until)}. */
  public void add(long from, long until) {
    for (long at = from; at < until; at = start(number(at) + 1)) {
      RoaringBitmap page = edit(number(at));
      if (!isShared(page)) {
        page.add((long) offset(at), Math.min(until - start(number(at)), PAGE));
      }
    }
  }

  /** Adds the members of another set. */
  public void add(Sequences other) {
    other.pages.forEach(
        (number, members) -> {
          RoaringBitmap page = edit(number);
          if (!isShared(page)) {
            page.or(members);
          }
        });
  }

  /** Adds what {@link #pages} gave. */
  public void add(SequencePage encoded) throws IOException {
    RoaringBitmap bitmap = new RoaringBitmap();
    bitmap.deserialize(encoded.getBitmap().asReadOnlyByteBuffer());
    if (encoded.getNumber() < 0
        || !bitmap.validate()
        || (!bitmap.isEmpty() && Integer.toUnsignedLong(bitmap.last()) >= PAGE)) {
      throw new IOException("a page of sequences is malformed");
    }
    RoaringBitmap page = edit(encoded.getNumber());
    if (!isShared(page)) {
      page.or(bitmap);
    }
  }

  public boolean contains(long sequence) {
    RoaringBitmap page = pages.get(number(sequence));
    return page != null && page.contains(offset(sequence));
  }

  public long count() {
    return pages.values().stream().mapToLong(RoaringBitmap::getLongCardinality).sum();
  }

  /** How many of {@code [from, until)} are in the set. */
  public long count(long from, long until) {
    long count = 0;
    if (from < until) {
      for (var page : pages.subMap(number(from), true, number(until - 1), true).entrySet()) {
        long start = start(page.getKey());
        count +=
            page.getValue()
                .rangeCardinality(Math.max(from - start, 0), Math.min(until - start, PAGE));
      }
    }
    return count;
  }

  /** How many sequences below {@code until} are in both sets. */
  public long countCommon(Sequences other, long until) {
    long count = 0;
    for (var page : other.pages.headMap(number(until), true).entrySet()) {
      RoaringBitmap own = pages.get(page.getKey());
      if (own != null) {
        count +=
            page.getKey() < number(until)
                ? RoaringBitmap.andCardinality(own, page.getValue())
                : RoaringBitmap.and(own, page.getValue()).rangeCardinality(0, offset(until));
      }
    }
    return count;
  }

  /** The first member from this sequence on, or {@code Long.MAX_VALUE}. */
  public long nextPresent(long from) {
    for (Map.Entry<Integer, RoaringBitmap> page = pages.ceilingEntry(number(from));
        page != null;
        page = pages.higherEntry(page.getKey())) {
      long start = start(page.getKey());
      long next = page.getValue().nextValue((int) Math.max(from - start, 0));
      if (next >= 0) {
        return start + next;
      }
    }
    return Long.MAX_VALUE;
  }

  /** The first sequence from this one on that is no member. */
  public long nextAbsent(long from) {
    for (long at = from; ; at = start(number(at) + 1)) {
      RoaringBitmap page = pages.get(number(at));
      if (page == null) {
        return at;
      }
      long next = page.nextAbsentValue(offset(at));
      if (next < PAGE) {
        return start(number(at)) + next;
      }
    }
  }

  /** The set in pieces of at most about 512 KiB. */
  public List<SequencePage> pages() {
    compact();
    List<SequencePage> encoded = new ArrayList<>();
    pages.forEach(
        (number, page) -> {
          byte[] bytes = new byte[page.serializedSizeInBytes()];
          page.serialize(ByteBuffer.wrap(bytes));
          encoded.add(
              SequencePage.newBuilder()
                  .setNumber(number)
                  .setBitmap(UnsafeByteOperations.unsafeWrap(bytes))
                  .build());
        });
    return encoded;
  }

  /** Gives what has changed its smallest form, and returns about how many bytes the set takes. */
  public long compact() {
    for (Integer number : changed) {
      RoaringBitmap page = pages.getOrDefault(number, FULL);
      if (page.getCardinality() == PAGE) {
        pages.put(number, FULL);
      } else {
        page.runOptimize();
      }
    }
    changed.clear();
    long bytes = 0;
    for (RoaringBitmap page : pages.values()) {
      bytes += PAGE_OVERHEAD_BYTES + (isShared(page) ? 0 : page.getLongSizeInBytes());
    }
    return bytes;
  }

  private RoaringBitmap edit(int number) {
    changed.add(number);
    return pages.computeIfAbsent(number, absent -> new RoaringBitmap());
  }

  @SuppressWarnings("ReferenceEquality") // An equal page of its own may be changed.
  private static boolean isShared(RoaringBitmap page) {
    return page == FULL;
  }

  private static int number(long sequence) {
    return (int) (sequence >>> PAGE_BITS);
  }

  private static int offset(long sequence) {
    return (int) (sequence & (PAGE - 1));
  }

  private static long start(int number) {
    return (long) number << PAGE_BITS;
  }

  /** The members that the other set lacks. */
  public Sequences minus(Sequences other) {
    Sequences rest = new Sequences();
    pages.forEach(
        (number, page) ->
            rest.pages.put(
                number,
                RoaringBitmap.andNot(page, other.pages.getOrDefault(number, new RoaringBitmap()))));
    return rest;
  }

  /** The last member below this sequence, or -1. */
  public long lastBelow(long until) {
    for (var page : pages.headMap(number(until), true).descendingMap().entrySet()) {
      long start = start(page.getKey());
      long last =
          until == start
              ? -1
              : page.getValue().previousValue((int) Math.min(until - start, PAGE) - 1);
      if (last >= 0) {
        return start + last;
      }
    }
    return -1;
  }
}
