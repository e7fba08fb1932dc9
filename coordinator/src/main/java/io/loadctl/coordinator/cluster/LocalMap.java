package io.loadctl.coordinator.cluster;

import com.google.protobuf.ByteString;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The map of a cluster of one. Listeners run on the writer's thread. */
final class LocalMap implements ReplicatedMap {
  private final Map<String, ByteString> values = new ConcurrentHashMap<>();
  private final List<BiConsumer<String, ByteString>> listeners = new CopyOnWriteArrayList<>();

  @Override
  public Optional<ByteString> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  @Override
  public Map<String, ByteString> entries() {
    return Map.copyOf(values);
  }

  @Override
  public void put(String key, ByteString value) {
    values.put(key, value);
    notifyListeners(key, value);
  }

  @Override
  public boolean replace(String key, @Nullable ByteString expected, ByteString value) {
    boolean replaced =
        expected == null
            ? values.putIfAbsent(key, value) == null
            : values.replace(key, expected, value);
    if (replaced) {
      notifyListeners(key, value);
    }
    return replaced;
  }

  @Override
  public void remove(String key) {
    values.remove(key);
  }

  @Override
  public void onPut(BiConsumer<String, ByteString> listener) {
    listeners.add(listener);
  }

  private void notifyListeners(String key, ByteString value) {
    listeners.forEach(listener -> listener.accept(key, value));
  }
}
