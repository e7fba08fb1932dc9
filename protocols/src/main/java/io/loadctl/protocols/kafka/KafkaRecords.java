package io.loadctl.protocols.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.transport.request.MergedFields;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes what a Kafka record is made of into a batch, from which {@link ProducerRecords} reads it
 * on another thread: the time in milliseconds, the key, the headers, and then the value. The key,
 * the headers together, and each header's name and value have their length before them.
 */
final class KafkaRecords implements Envelope {
  /** The length of a key that is absent, which lets the client choose the partition. */
  static final int NO_KEY = -1;

  /** A record's value is bytes, so a replayed line stays as it is. */
  static final Envelope.Factory FACTORY =
      new Envelope.Factory() {
        @Override
        public Envelope compile(Fields fields, Format format, boolean plain) {
          return new KafkaRecords(fields);
        }

        @Override
        public boolean needsUtf8() {
          return false;
        }
      };

  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final @Nullable Step key;
  private final byte[][] names;
  private final Step[] values;
  private final int maxFieldBytes;

  KafkaRecords(Fields fields) {
    Map<String, Step> headers = MergedFields.compile(new RecordFields(fields, Escape.NONE));
    key = headers.remove("key");
    names = headers.keySet().stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    values = headers.values().toArray(Step[]::new);
    int bytes = Long.BYTES + 2 * Integer.BYTES + (key == null ? 0 : key.maxBytes());
    for (int i = 0; i < names.length; i++) {
      bytes += 2 * Integer.BYTES + names[i].length + values[i].maxBytes();
    }
    maxFieldBytes = bytes;
  }

  @Override
  public int maxBytes(int messageBytes) {
    return maxFieldBytes + messageBytes;
  }

  @Override
  public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
    LONGS.set(out, 0, moment.dueNanos() / 1_000_000);
    int headers = Long.BYTES + Integer.BYTES;
    if (key == null) {
      INTS.set(out, Long.BYTES, NO_KEY);
    } else {
      headers = withLength(key, out, Long.BYTES, moment);
    }
    int at = headers + Integer.BYTES;
    for (int i = 0; i < names.length; i++) {
      INTS.set(out, at, names[i].length);
      System.arraycopy(names[i], 0, out, at + Integer.BYTES, names[i].length);
      at = withLength(values[i], out, at + Integer.BYTES + names[i].length, moment);
    }
    INTS.set(out, headers, at - headers - Integer.BYTES);
    System.arraycopy(message, from, out, at, to - from);
    return at + to - from;
  }

  private static int withLength(Step step, byte[] out, int at, Moment moment) {
    int end = step.write(out, at + Integer.BYTES, moment.index(), moment);
    INTS.set(out, at, end - at - Integer.BYTES);
    return end;
  }
}
