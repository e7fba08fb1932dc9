package io.loadctl.protocols.forward;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.RecordGroups;
import io.loadctl.protocols.transport.request.Records;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Makes a request into one PackedForward message for each tag: {@code [tag, entries, options]}. It
 * belongs to one socket.
 */
final class ForwardChunks {
  private static final int ARRAY_OF_THREE = 0x93;
  private static final int SMALL_MAP = 0x80;
  private static final int SMALL_STRING = 0xa0;
  private static final int BINARY_32 = 0xc6;
  private static final int UNSIGNED_32 = 0xce;

  /** More than a chunk has around its tag and entries. */
  private static final int FRAME_BYTES = 80;

  private final Compression compression;
  private final boolean asksForAcks;
  private final RecordGroups groups = new RecordGroups();
  private final long idPrefix = ThreadLocalRandom.current().nextLong();
  private long chunks;

  ForwardChunks(Compression compression, boolean asksForAcks) {
    this.compression = compression;
    this.asksForAcks = asksForAcks;
  }

  /** A new buffer with the chunks. It adds the id of each one that asks for an answer. */
  ByteBuf encode(Records records, ByteBufAllocator allocator, Set<String> ids) {
    int tags = groups.sort(records);
    ByteBuf out = allocator.directBuffer(records.bytes() + tags * FRAME_BYTES);
    try {
      for (int group = 0; group < tags; group++) {
        groups.copyKey(records, group, out.writeByte(ARRAY_OF_THREE));
        int start = out.writeByte(BINARY_32).writeInt(0).writerIndex();
        writeEntries(records, group, out);
        out.setInt(start - Integer.BYTES, out.writerIndex() - start);
        writeOptions(groups.size(group), out, ids);
      }
      return out.retain();
    } finally {
      out.release();
    }
  }

  private void writeEntries(Records records, int group, ByteBuf out) {
    if (compression == Compression.NONE) {
      groups.copyRecords(records, group, out);
      return;
    }
    ByteBuf plain =
        out.alloc().directBuffer(records.bytes() / records.count() * groups.size(group));
    try {
      groups.copyRecords(records, group, plain);
      compression.compress(plain, out);
    } finally {
      plain.release();
    }
  }

  private void writeOptions(int entries, ByteBuf out, Set<String> ids) {
    boolean compressed = compression != Compression.NONE;
    out.writeByte(SMALL_MAP | (1 + (asksForAcks ? 1 : 0) + (compressed ? 1 : 0)));
    string("size", out).writeByte(UNSIGNED_32).writeInt(entries);
    if (asksForAcks) {
      // The protocol asks for 128 unique bits, in base 64.
      byte[] bits = ByteBuffer.allocate(16).putLong(idPrefix).putLong(chunks++).array();
      String id = Base64.getEncoder().encodeToString(bits);
      ids.add(id);
      string(id, string("chunk", out));
    }
    if (compressed) {
      string(compression.label(), string("compressed", out));
    }
  }

  /** Of less than 32 characters. */
  private static ByteBuf string(String text, ByteBuf out) {
    out.writeByte(SMALL_STRING | text.length()).writeCharSequence(text, US_ASCII);
    return out;
  }
}
