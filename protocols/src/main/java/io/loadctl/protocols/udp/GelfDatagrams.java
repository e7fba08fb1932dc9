package io.loadctl.protocols.udp;

import io.loadctl.protocols.receiver.DatagramDecoder;
import io.loadctl.protocols.receiver.Messages;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/** A datagram is one message, or in GELF a chunk of one, which may be compressed. */
final class GelfDatagrams implements DatagramDecoder {
  private static final int CHUNK_HEADER = 12;
  private static final int MAX_CHUNKS = 128;
  private static final int MAX_MESSAGE_BYTES = 8 << 20;
  private static final int MAX_PENDING_BYTES = 32 << 20;
  private static final int CHUNK_OVERHEAD_BYTES = 128;

  /** Messages that lack chunks, oldest first. Those that never get them are lost, rightly. */
  private final Map<Long, TreeMap<Integer, byte[]>> pending = new LinkedHashMap<>();

  private long pendingBytes;

  @Override
  public void decode(byte[] bytes, int size, Messages out) {
    if (size > CHUNK_HEADER && bytes[0] == 0x1e && bytes[1] == 0x0f) {
      chunk(bytes, size, out);
    } else {
      whole(bytes, size, out);
    }
  }

  private void chunk(byte[] bytes, int size, Messages out) {
    long id = ByteBuffer.wrap(bytes).getLong(2);
    int number = bytes[10] & 0xff;
    int count = bytes[11] & 0xff;
    if (number >= count || count > MAX_CHUNKS) {
      out.accept(bytes, 0, size);
      return;
    }
    TreeMap<Integer, byte[]> chunks = pending.computeIfAbsent(id, absent -> new TreeMap<>());
    if (chunks.putIfAbsent(number, Arrays.copyOfRange(bytes, CHUNK_HEADER, size)) == null) {
      pendingBytes += size - CHUNK_HEADER + CHUNK_OVERHEAD_BYTES;
    }
    if (chunks.size() >= count) {
      pending.remove(id);
      forget(chunks);
      ByteArrayOutputStream message = new ByteArrayOutputStream();
      chunks.values().forEach(message::writeBytes);
      whole(message.toByteArray(), message.size(), out);
    }
    while (pendingBytes > MAX_PENDING_BYTES) {
      forgetOldest();
    }
  }

  @Override
  public long heldBytes() {
    return pendingBytes;
  }

  @Override
  public void forgetOldest() {
    Iterator<TreeMap<Integer, byte[]>> oldest = pending.values().iterator();
    forget(oldest.next());
    oldest.remove();
  }

  private void forget(Map<Integer, byte[]> chunks) {
    for (byte[] chunk : chunks.values()) {
      pendingBytes -= chunk.length + CHUNK_OVERHEAD_BYTES;
    }
  }

  private static void whole(byte[] bytes, int size, Messages out) {
    int magic = size < 2 ? 0 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    boolean gzip = magic == 0x1f8b;
    boolean zlib = magic >>> 8 == 0x78 && magic % 31 == 0;
    if (!gzip && !zlib) {
      out.accept(bytes, 0, size);
      return;
    }
    InputStream packed = new ByteArrayInputStream(bytes, 0, size);
    byte[] text;
    try (InputStream in = gzip ? new GZIPInputStream(packed) : new InflaterInputStream(packed)) {
      text = in.readNBytes(MAX_MESSAGE_BYTES);
    } catch (IOException | StackOverflowError notCompressed) {
      // The JDK calls itself once for each empty gzip member.
      text = new byte[0];
    }
    // Plain text may begin as zlib does, with "x " or "x^".
    out.accept(text.length == 0 ? bytes : text, 0, text.length == 0 ? size : text.length);
  }
}
