package io.loadctl.protocols.transport.request;

import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.Arrays;

/**
 * Sorts a request's records by who logs them, such as OTLP's resource or Loki's labels, which the
 * request then names once. An envelope begins each record with that key, by {@link #writeKey}.
 * Groups, and the records in each, keep the order in which they came. It belongs to one socket.
 */
public final class RecordGroups {
  /** What follows the last record of a group. */
  private static final int NONE = -1;

  /** The key's length, then whether it is the same in all records. */
  private static final int HEAD_BYTES = 4;

  private int[] firsts = new int[0];
  private int[] lasts = new int[0];
  private int[] nexts = new int[0];

  /** Open addressing: a group's number plus one, or 0 for a free place. */
  private int[] table = new int[0];

  private int count;

  /** The most that {@link #writeKey} writes. */
  public static int maxKeyBytes(Step key) {
    return HEAD_BYTES + key.maxBytes();
  }

  /** Writes the key at the start of a record, and returns where it ends. */
  public static int writeKey(Step key, Moment moment, byte[] out) {
    int end = key.write(out, HEAD_BYTES, moment.index(), moment);
    int length = end - HEAD_BYTES;
    out[0] = (byte) (length >> 16);
    out[1] = (byte) (length >> 8);
    out[2] = (byte) length;
    out[3] = (byte) (key instanceof Literal ? 1 : 0);
    return end;
  }

  /** Sorts the records, and returns how many groups there are. */
  public int sort(Records records) {
    int size = records.count();
    if (nexts.length < size) {
      firsts = new int[2 * size];
      lasts = new int[2 * size];
      nexts = new int[2 * size];
    }
    if (records.buffer(0).getBoolean(records.start(0) + HEAD_BYTES - 1)) {
      for (int record = 0; record < size; record++) {
        nexts[record] = record + 1;
      }
      nexts[size - 1] = NONE;
      firsts[0] = 0;
      return 1;
    }
    int places = Integer.highestOneBit(size) * 4;
    table = table.length < places ? new int[places] : table;
    Arrays.fill(table, 0, places, 0);
    count = 0;
    for (int record = 0; record < size; record++) {
      add(records, record, places - 1);
    }
    return count;
  }

  /** How many records the group has. */
  public int size(int group) {
    int size = 0;
    for (int record = firsts[group]; record != NONE; record = nexts[record]) {
      size++;
    }
    return size;
  }

  public void copyKey(Records records, int group, ByteBuf out) {
    int record = firsts[group];
    out.writeBytes(
        records.buffer(record), records.start(record) + HEAD_BYTES, keyLength(records, record));
  }

  /** Appends a group's records, each without its key. */
  public void copyRecords(Records records, int group, ByteBuf out) {
    int skip = HEAD_BYTES + keyLength(records, firsts[group]);
    for (int record = firsts[group]; record != NONE; record = nexts[record]) {
      records.copy(record, skip, out);
    }
  }

  private void add(Records records, int record, int mask) {
    nexts[record] = NONE;
    int keyEnd = HEAD_BYTES + keyLength(records, record);
    ByteBuf buffer = records.buffer(record);
    int start = records.start(record);
    for (int place = hash(buffer, start, keyEnd) & mask; ; place = (place + 1) & mask) {
      int group = table[place] - 1;
      if (group < 0) {
        firsts[count] = record;
        lasts[count] = record;
        table[place] = ++count;
        return;
      }
      int other = firsts[group];
      if (ByteBufUtil.equals(buffer, start, records.buffer(other), records.start(other), keyEnd)) {
        nexts[lasts[group]] = record;
        lasts[group] = record;
        return;
      }
    }
  }

  private static int keyLength(Records records, int record) {
    return records.buffer(record).getUnsignedMedium(records.start(record));
  }

  private static int hash(ByteBuf buffer, int start, int length) {
    long hash = 0;
    for (int at = 0; at < length; ) {
      boolean word = at + Long.BYTES <= length;
      hash += word ? buffer.getLongLE(start + at) : buffer.getByte(start + at);
      hash = Long.rotateLeft(hash * 0x9e3779b97f4a7c15L, 32);
      at += word ? Long.BYTES : 1;
    }
    return (int) ((hash * 0x9e3779b97f4a7c15L) >>> 32);
  }
}
