package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.Arrays;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessagePackException;
import org.msgpack.core.MessageUnpacker;
import org.msgpack.value.ValueType;

/** Walks MessagePack within the sink's limits. Each method reads the next value. */
public final class MessagePackBody {

  private static final byte[] MESSAGE = "message".getBytes(US_ASCII);
  private static final byte[] LOG = "log".getBytes(US_ASCII);

  private final byte[] bytes;
  private final int start;
  private final int end;
  private final PendingRecords records;
  private final MessageUnpacker in;

  public MessagePackBody(byte[] bytes, int from, int to, PendingRecords records) {
    this.bytes = bytes;
    this.start = from;
    this.end = to;
    this.records = records;
    this.in = MessagePack.newDefaultUnpacker(bytes, from, to - from);
  }

  /** Reads whole values. Each map at the top, or in an array there, is a record. */
  public static void read(byte[] bytes, int from, int to, PendingRecords records)
      throws RequestRefusal {
    MessagePackBody body = new MessagePackBody(bytes, from, to, records);
    try {
      while (body.in.hasNext()) {
        int values = body.type() == ValueType.ARRAY ? body.in.unpackArrayHeader() : 1;
        for (; values > 0; values--) {
          if (body.type() == ValueType.MAP) {
            body.record();
          } else {
            body.in.skipValue();
          }
        }
      }
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (IOException | MessagePackException malformed) {
      throw RequestRefusal.malformed("it begins as MessagePack, but is not valid");
    }
  }

  /** For the values that are no part of a record. */
  public MessageUnpacker unpacker() {
    return in;
  }

  /** The text is the member "message", or else "log", as container logs have it. */
  public void record() throws IOException {
    int logFrom = -1;
    int logTo = -1;
    boolean hasText = false;
    for (int members = in.unpackMapHeader(); members > 0; members--) {
      int name = position();
      if (isString()) {
        name = skipString();
      } else {
        in.skipValue();
      }
      int nameEnd = position();
      if (!hasText && isString() && is(MESSAGE, name, nameEnd)) {
        hasText = true;
        int text = skipString();
        records.text(bytes, text, position() - text);
      } else if (logFrom < 0 && isString() && is(LOG, name, nameEnd)) {
        logFrom = skipString();
        logTo = position();
      } else {
        fields(1);
      }
    }
    if (logFrom >= 0 && hasText) {
      records.field(bytes, logFrom, logTo - logFrom);
    } else if (logFrom >= 0) {
      records.text(bytes, logFrom, logTo - logFrom);
    }
    records.endRecord();
  }

  /** Makes every string in the value a field of the record. */
  public void fields(int depth) throws IOException {
    if (depth > RequestRefusal.MAX_DEPTH) {
      throw RequestRefusal.tooDeep();
    }
    if (isString()) {
      int from = skipString();
      records.field(bytes, from, position() - from);
    } else if (type() == ValueType.ARRAY) {
      for (int elements = in.unpackArrayHeader(); elements > 0; elements--) {
        fields(depth + 1);
      }
    } else if (type() == ValueType.MAP) {
      for (int members = in.unpackMapHeader(); members > 0; members--) {
        in.skipValue();
        fields(depth + 1);
      }
    } else {
      in.skipValue();
    }
  }

  private boolean is(byte[] name, int from, int to) {
    return Arrays.equals(bytes, from, to, name, 0, name.length);
  }

  /** Returns where the bytes of the string begin. They end at {@link #position}. */
  public int skipString() throws IOException {
    int length = in.unpackRawStringHeader();
    int from = position();
    // The library would allocate the length that a damaged header claims.
    if (length > end - from) {
      throw RequestRefusal.malformed("a MessagePack string is cut off");
    }
    in.readPayloadAsReference(length);
    return from;
  }

  public boolean isString() throws IOException {
    return type() == ValueType.STRING || type() == ValueType.BINARY;
  }

  public ValueType type() throws IOException {
    return in.getNextFormat().getValueType();
  }

  public int position() {
    return start + (int) in.getTotalReadBytes();
  }
}
