package io.loadctl.protocols.udp;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.CompressedMessage;
import io.loadctl.protocols.receiver.DatagramDecoder;
import io.loadctl.protocols.receiver.ForeignFormats;
import io.loadctl.protocols.receiver.MessagePackBody;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** A datagram is one message, which may be compressed; a GELF chunk of one; or MessagePack. */
final class GelfDatagrams implements DatagramDecoder {
  private static final int CHUNK_HEADER = 12;
  private static final int MAX_CHUNKS = 128;

  private static final int MAX_PENDING_BYTES = 32 << 20;
  private static final int CHUNK_OVERHEAD_BYTES = 128;

  /** Messages that lack chunks, oldest first. Those that never get them are lost, rightly. */
  private final Map<Long, TreeMap<Integer, byte[]>> pending = new LinkedHashMap<>();

  private final BufferBudget budget;
  private long pendingBytes;

  GelfDatagrams(BufferBudget budget) {
    this.budget = budget;
  }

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

  private void whole(byte[] bytes, int size, Messages out) {
    if (!ForeignFormats.isMessagePack(bytes, size)) {
      CompressedMessage.pass(bytes, 0, size, out);
      return;
    }
    try (PendingRecords records = new PendingRecords(budget)) {
      MessagePackBody.read(bytes, 0, size, records);
      records.deliver(out);
    } catch (RequestRefusal notRead) {
      out.accept(bytes, 0, size);
    }
  }
}
