package io.loadctl.coordinator.delivery;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.LatencySample;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.HdrHistogram.Histogram;

/**
 * The time from sending a message until it is seen at one place. For each message of the {@link
 * LatencySample}, that is its age on arrival less its wait in the agent. Either may be told first.
 */
final class PipelineLatency {
  /** The oldest are forgotten beyond this: their other half is unlikely to come. */
  private static final int MAX_UNPAIRED = 100_000;

  private record Key(int holder, int sender, long sequence) {}

  private final boolean ofMarkers;
  private final Map<Key, Long> waits = new LinkedHashMap<>();
  private final Map<Key, Long> ages = new LinkedHashMap<>();
  private final Histogram micros = new Histogram(2);

  PipelineLatency(boolean ofMarkers) {
    this.ofMarkers = ofMarkers;
  }

  void sent(int holder, TimedMessage wait) {
    if (ofMarkers == (wait.getSequence() < 0)) {
      pair(new Key(holder, wait.getSender(), wait.getSequence()), wait.getMicros(), waits);
    }
  }

  void seen(TimedMessage age) {
    pair(new Key(age.getHolder(), age.getSender(), age.getSequence()), age.getMicros(), ages);
  }

  private void pair(Key key, long value, Map<Key, Long> half) {
    half.putIfAbsent(key, value);
    Long wait = waits.get(key);
    Long age = ages.get(key);
    if (wait != null && age != null) {
      waits.remove(key);
      ages.remove(key);
      // A time below zero is the error of the clocks.
      micros.recordValueWithCount(
          Math.max(0, age - wait),
          ofMarkers ? 1 : LatencySample.weight(key.holder, key.sender, key.sequence));
    } else if (half.size() > MAX_UNPAIRED) {
      half.remove(half.keySet().iterator().next());
    }
  }

  /** No message is sent before it is due, so a sample above the whole latency is too high. */
  Optional<Percentiles> millis(Percentiles fromDue) {
    if (micros.getTotalCount() == 0) {
      return Optional.empty();
    }
    return Optional.of(Latencies.combine(Latencies.millis(micros), fromDue, Math::min));
  }

  ByteString save() {
    return Latencies.encode(micros);
  }

  void restore(ByteString saved) {
    Latencies.add(micros, saved);
  }
}
