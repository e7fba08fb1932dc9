package io.loadctl.protocols.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/**
 * Makes the client's records from what {@link KafkaRecords} wrote. The client takes only whole
 * arrays, but has copied them when {@code send} returns, so one array of each small size is used
 * again and again. It belongs to one thread.
 */
final class ProducerRecords {
  /** All sizes below this take 2 MB together, at worst. */
  private static final int REUSED_SIZES = 2048;

  private final String topic;
  private final byte[][] keys = new byte[REUSED_SIZES][];
  private final byte[][] values = new byte[REUSED_SIZES][];
  private final byte[][] headerBlocks = new byte[REUSED_SIZES][];
  private byte[] lastHeaderBlock = new byte[0];
  private List<Header> headers = List.of();

  ProducerRecords(String topic) {
    this.topic = topic;
  }

  /** The record in {@code [start, end)}. It is valid until the next call. */
  ProducerRecord<byte[], byte[]> read(ByteBuffer bytes, int start, int end) {
    long millis = bytes.getLong(start);
    int keyBytes = bytes.getInt(start + Long.BYTES);
    int at = start + Long.BYTES + Integer.BYTES;
    byte[] key = keyBytes == KafkaRecords.NO_KEY ? null : copy(bytes, at, keyBytes, keys);
    at += Math.max(keyBytes, 0);
    byte[] block = copy(bytes, at + Integer.BYTES, bytes.getInt(at), headerBlocks);
    if (!Arrays.equals(block, lastHeaderBlock)) {
      lastHeaderBlock = block.clone();
      headers = headers(ByteBuffer.wrap(block));
    }
    at += Integer.BYTES + block.length;
    return new ProducerRecord<>(
        topic, null, millis, key, copy(bytes, at, end - at, values), headers);
  }

  private static byte[] copy(ByteBuffer bytes, int at, int length, byte[][] reused) {
    if (length < REUSED_SIZES && reused[length] == null) {
      reused[length] = new byte[length];
    }
    byte[] copy = length < REUSED_SIZES ? reused[length] : new byte[length];
    bytes.get(at, copy);
    return copy;
  }

  private static List<Header> headers(ByteBuffer block) {
    List<Header> headers = new ArrayList<>();
    while (block.hasRemaining()) {
      headers.add(new RecordHeader(new String(next(block), UTF_8), next(block)));
    }
    return headers;
  }

  private static byte[] next(ByteBuffer block) {
    byte[] bytes = new byte[block.getInt()];
    block.get(bytes);
    return bytes;
  }
}
