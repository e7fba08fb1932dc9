package io.loadctl.protocols.kafka;

import io.loadctl.protocols.receiver.Messages;
import java.util.Arrays;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.header.Header;

/** Passes records on: the value as the text, and the key and headers as fields. */
final class TopicRecords {
  private static final byte[] NOTHING = {};

  private byte[] fields = new byte[256];
  private int fieldsSize;

  /** Returns the bytes of their values. */
  long give(ConsumerRecords<byte[], byte[]> records, Messages out) {
    long bytes = 0;
    for (ConsumerRecord<byte[], byte[]> record : records) {
      fieldsSize = 0;
      addField(Objects.requireNonNullElse(record.key(), NOTHING));
      for (Header header : record.headers()) {
        addField(Objects.requireNonNullElse(header.value(), NOTHING));
      }
      byte[] value = Objects.requireNonNullElse(record.value(), NOTHING);
      out.acceptRecord(value, 0, value.length, fields, fieldsSize);
      bytes += value.length;
    }
    return bytes;
  }

  private void addField(byte[] value) {
    if (value.length == 0) {
      return;
    }
    if (fieldsSize + value.length >= fields.length) {
      fields = Arrays.copyOf(fields, 2 * (fieldsSize + value.length));
    }
    System.arraycopy(value, 0, fields, fieldsSize, value.length);
    fieldsSize += value.length;
    fields[fieldsSize++] = '\n';
  }
}
