package io.loadctl.protocols.forward;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.MessagePackBody;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import org.msgpack.core.MessageUnpacker;
import org.msgpack.value.ValueType;

/**
 * Reads one whole Forward request. Its second element gives the mode: a time, which a record
 * follows; an array of entries; or entries packed into a string. A map of options may end it.
 */
final class ForwardRequest {
  /** A map of one member, and its name; the chunk's id follows. */
  private static final byte[] ACK = {(byte) 0x81, (byte) 0xa3, 'a', 'c', 'k'};

  private static final int MAX_OPTION_BYTES = 16;

  private final byte[] bytes;
  private final int start;
  private final int end;
  private final PendingRecords records;
  private final MessagePackBody body;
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
    this.body = new MessagePackBody(bytes, from, to, records);
    this.in = body.unpacker();
  }

  void read(BufferBudget budget, BoundedBytes answers) throws IOException {
    if (in.tryUnpackNil()) {
      return;
    }
    int elements = in.unpackArrayHeader();
    body.skipString();
    int packedFrom = 0;
    int packedTo = 0;
    if (body.isString()) {
      packedFrom = body.skipString();
      packedTo = body.position();
    } else if (body.type() == ValueType.ARRAY) {
      for (int entries = in.unpackArrayHeader(); entries > 0; entries--) {
        entry();
      }
    } else {
      in.skipValue();
      body.record();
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
          chunkFrom = body.position();
          in.skipValue();
          chunkTo = body.position();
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
    body.fields(1);
    body.record();
  }

  private String word() throws IOException {
    int from = body.skipString();
    return new String(bytes, from, Math.min(body.position() - from, MAX_OPTION_BYTES), US_ASCII);
  }
}
