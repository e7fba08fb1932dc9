package io.loadctl.protocols.forward;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import java.util.Arrays;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessageUnpacker;
import org.msgpack.value.ValueType;

/**
 * Reads one whole Forward request. Its second element gives the mode: a time, which a record
 * follows; an array of entries; or entries packed into a string. A map of options may end it.
 */
final class ForwardRequest {
  /** A map of one member, and its name; the chunk's id follows. */
  private static final byte[] ACK = {(byte) 0x81, (byte) 0xa3, 'a', 'c', 'k'};

  private static final byte[] MESSAGE = "message".getBytes(US_ASCII);
  private static final byte[] LOG = "log".getBytes(US_ASCII);
  private static final int MAX_OPTION_BYTES = 16;

  private final byte[] bytes;
  private final int start;
  private final int end;
  private final PendingRecords records;
  private final MessageUnpacker in;
  private String compression = "text";
  private boolean holdsLogs = true;
  private int chunkFrom;
  private int chunkTo;

  ForwardRequest(byte[] bytes, int from, int to, PendingRecords records) {
    this.bytes = bytes;
    this.start = from;
    this.end = to;
    this.records = records;
    this.in = MessagePack.newDefaultUnpacker(bytes, from, to - from);
  }

  void read(BufferBudget budget, BoundedBytes answers) throws IOException {
    if (in.tryUnpackNil()) {
      return;
    }
    int elements = in.unpackArrayHeader();
    skipString();
    int packedFrom = 0;
    int packedTo = 0;
    if (isString()) {
      packedFrom = skipString();
      packedTo = position();
    } else if (type() == ValueType.ARRAY) {
      for (int entries = in.unpackArrayHeader(); entries > 0; entries--) {
        entry();
      }
    } else {
      in.skipValue();
      record();
      elements--;
    }
    if (elements > 2 && !in.tryUnpackNil()) {
      options();
    }
    if (holdsLogs && packedTo > packedFrom) {
      packed(packedFrom, packedTo, budget);
    }
    if (chunkTo > chunkFrom) {
      answers.expect(ACK.length + chunkTo - chunkFrom);
      answers.write(ACK);
      answers.write(bytes, chunkFrom, chunkTo - chunkFrom);
    }
  }

  private void options() throws IOException {
    for (int members = in.unpackMapHeader(); members > 0; members--) {
      switch (word()) {
        case "chunk" -> {
          chunkFrom = position();
          in.skipValue();
          chunkTo = position();
        }
        case "compressed" -> compression = word();
        // Fluent Bit sends its metrics and traces over the same connection.
        case "fluent_signal" -> holdsLogs = in.unpackInt() == 0;
        default -> in.skipValue();
      }
    }
  }

  private void packed(int from, int to, BufferBudget budget) throws IOException {
    if (compression.equals("text")) {
      new ForwardRequest(bytes, from, to, records).entries();
      return;
    }
    try (BoundedBytes plain = new BoundedBytes(budget)) {
      Decompression.decode(compression, bytes, from, to - from, plain);
      new ForwardRequest(plain.array(), 0, plain.size(), records).entries();
    }
  }

  private void entries() throws IOException {
    records.expect(end - start);
    while (in.hasNext()) {
      entry();
    }
  }

  /** An entry is {@code [time, record]}, or from Fluent Bit {@code [[time, metadata], record]}. */
  private void entry() throws IOException {
    if (in.unpackArrayHeader() != 2) {
      throw RequestRefusal.malformed("a Forward entry is not a time and a record");
    }
    fields(1);
    record();
  }

  /** The text is the member "message", or else "log", as container logs have it. */
  private void record() throws IOException {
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

  private void fields(int depth) throws IOException {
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

  private String word() throws IOException {
    int from = skipString();
    return new String(bytes, from, Math.min(position() - from, MAX_OPTION_BYTES), US_ASCII);
  }

  /** Returns where the bytes of the string begin. They end at {@link #position}. */
  private int skipString() throws IOException {
    int length = in.unpackRawStringHeader();
    int from = position();
    // The library would allocate the length that a damaged header claims.
    if (length > end - from) {
      throw RequestRefusal.malformed("a Forward entry is cut off");
    }
    in.readPayloadAsReference(length);
    return from;
  }

  private boolean isString() throws IOException {
    return type() == ValueType.STRING || type() == ValueType.BINARY;
  }

  private ValueType type() throws IOException {
    return in.getNextFormat().getValueType();
  }

  private int position() {
    return start + (int) in.getTotalReadBytes();
  }
}
