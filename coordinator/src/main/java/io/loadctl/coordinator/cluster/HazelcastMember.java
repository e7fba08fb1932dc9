package io.loadctl.coordinator.cluster;

import com.google.protobuf.ByteString;
import com.hazelcast.cluster.Member;
import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import com.hazelcast.map.listener.EntryAddedListener;
import com.hazelcast.map.listener.EntryUpdatedListener;
import io.grpc.Status;
import io.loadctl.proto.wire.HostPort;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** This member's Hazelcast instance, which is started again if it ever gives up. */
final class HazelcastMember implements AutoCloseable {
  private static final Status NO_MAJORITY =
      Status.UNAVAILABLE.withDescription("this coordinator is not in touch with a majority");

  private final List<Consumer<HazelcastInstance>> subscriptions = new CopyOnWriteArrayList<>();
  private volatile @Nullable HazelcastInstance instance;
  private boolean closed;

  /** A member of the cluster. Its id changes when it restarts, and when it merges after a split. */
  record Peer(String id, HostPort address, HostPort relay, boolean local) {}

  /** Blocks until this member has joined the others, or found none. */
  void ensureRunning(Supplier<Config> config) {
    HazelcastInstance old = instance;
    if (old != null && old.getLifecycleService().isRunning()) {
      return;
    }
    HazelcastInstance started = Hazelcast.newHazelcastInstance(config.get());
    synchronized (this) {
      instance = started;
      if (closed) {
        started.getLifecycleService().terminate();
      } else {
        subscriptions.forEach(subscription -> subscription.accept(started));
      }
    }
  }

  /** Oldest first, which is the same order on every member. */
  List<Peer> members() {
    HazelcastInstance running = instance;
    try {
      return running == null
          ? List.of()
          : running.getCluster().getMembers().stream().map(HazelcastMember::peer).toList();
    } catch (IllegalStateException notActive) {
      return List.of();
    }
  }

  private static Peer peer(Member member) {
    String host = member.getAddress().getHost();
    return new Peer(
        member.getUuid().toString(),
        new HostPort(host, member.getAddress().getPort()),
        new HostPort(host, Integer.parseInt(member.getAttribute(HazelcastConfig.RELAY_PORT))),
        member.localMember());
  }

  ReplicatedMap map(String name) {
    return new SharedMap(name);
  }

  /** Hands this member's entries to the others, and tells them that it goes. */
  @Override
  public synchronized void close() {
    closed = true;
    HazelcastInstance running = instance;
    if (running != null) {
      running.shutdown();
    }
  }

  private final class SharedMap implements ReplicatedMap {
    private final String name;

    SharedMap(String name) {
      this.name = name;
    }

    @Override
    public Optional<ByteString> get(String key) {
      return use(map -> Optional.ofNullable(map.get(key))).map(ByteString::copyFrom);
    }

    @Override
    public Map<String, ByteString> entries() {
      Map<String, ByteString> entries = new HashMap<>();
      use(map -> map.getAll(map.keySet()))
          .forEach((key, value) -> entries.put(key, ByteString.copyFrom(value)));
      return entries;
    }

    @Override
    public void put(String key, ByteString value) {
      change(map -> map.set(key, value.toByteArray()));
    }

    @Override
    public boolean replace(String key, @Nullable ByteString expected, ByteString value) {
      return use(
          map ->
              expected == null
                  ? map.putIfAbsent(key, value.toByteArray()) == null
                  : map.replace(key, expected.toByteArray(), value.toByteArray()));
    }

    @Override
    public void remove(String key) {
      change(map -> map.delete(key));
    }

    @Override
    public void onPut(BiConsumer<String, ByteString> listener) {
      EntryAddedListener<String, byte[]> added =
          event -> listener.accept(event.getKey(), ByteString.copyFrom(event.getValue()));
      EntryUpdatedListener<String, byte[]> updated = added::entryAdded;
      Consumer<HazelcastInstance> subscription =
          running -> {
            running.getMap(name).addEntryListener(added, true);
            running.getMap(name).addEntryListener(updated, true);
          };
      synchronized (HazelcastMember.this) {
        subscriptions.add(subscription);
        Optional.ofNullable(instance).ifPresent(subscription);
      }
    }

    private void change(Consumer<IMap<String, byte[]>> change) {
      use(
          map -> {
            change.accept(map);
            return true;
          });
    }

    private <T> T use(Function<IMap<String, byte[]>, T> call) {
      HazelcastInstance running = instance;
      if (running == null) {
        throw NO_MAJORITY.asRuntimeException();
      }
      try {
        return call.apply(running.getMap(name));
      } catch (HazelcastException | IllegalStateException e) {
        throw NO_MAJORITY.withCause(e).asRuntimeException();
      }
    }
  }
}
