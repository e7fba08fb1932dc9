package io.loadctl.agent.holder;

import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.delivery.LatencySample;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * How long one send loop kept the messages of the {@link LatencySample}, since the last heartbeat.
 * They are plain numbers, so that noting one allocates nothing. {@link SendCounters} guards it.
 */
final class SampledWaits {
  private static final int FIELDS = 3;

  private long[] values = {};
  private int size;

  void add(int sender, long sequence, long nanos) {
    if (size == FIELDS * LatencySample.MOST_IN_A_REPORT) {
      return;
    }
    if (size == values.length) {
      values = Arrays.copyOf(values, Math.max(16 * FIELDS, 2 * size));
    }
    values[size++] = sender;
    values[size++] = sequence;
    values[size++] = Math.max(0, nanos) / 1000;
  }

  void moveTo(Consumer<TimedMessage.Builder> waits) {
    for (int at = 0; at < size; at += FIELDS) {
      waits.accept(
          TimedMessage.newBuilder()
              .setSender((int) values[at])
              .setSequence(values[at + 1])
              .setMicros(values[at + 2]));
    }
    size = 0;
  }
}
