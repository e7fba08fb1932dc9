package io.loadctl.coordinator.cluster;

import com.google.protobuf.ByteString;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Protobuf bytes under string keys, with a copy on every member. Calls block, and without a
 * majority they throw a {@link io.grpc.StatusRuntimeException} that is UNAVAILABLE.
 */
public interface ReplicatedMap {
  Optional<ByteString> get(String key);

  Map<String, ByteString> entries();

  void put(String key, ByteString value);

  /** Sets the value only if it is still {@code expected}, where null stands for none. */
  boolean replace(String key, @Nullable ByteString expected, ByteString value);

  void remove(String key);

  /**
   * Tells of each value that any member sets from now on. What is set while this member is cut off
   * is never told, so whoever keeps a copy also reads {@link #entries} from time to time.
   */
  void onPut(BiConsumer<String, ByteString> listener);
}
