package io.loadctl.coordinator.cluster;

import com.google.protobuf.ByteString;
import com.hazelcast.cluster.Member;
import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.impl.HazelcastInstanceFactory;
import com.hazelcast.map.IMap;
import com.hazelcast.map.listener.EntryAddedListener;
import com.hazelcast.map.listener.EntryUpdatedListener;
import io.grpc.Status;
import io.loadctl.runtime.wire.HostPort;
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
  private final ClusterKeys keys;
  private final MemberHandshake handshake;

  HazelcastMember(ClusterKeys keys) {
    this.keys = keys;
    this.handshake = new MemberHandshake(keys);
  }

  /** A member of the cluster. Its id changes when it restarts, and when it merges after a split. */
  record Peer(String id, HostPort address, RelayAddress relay, boolean local) {}

  /** Blocks until this member has joined the others, or found none. */
  void ensureRunning(Supplier<Config> config) {
    HazelcastInstance old = instance;
    if (old != null && old.getLifecycleService().isRunning()) {
      return;
    }
    HazelcastInstance started =
        HazelcastInstanceFactory.newHazelcastInstance(
            config.get(), null, HazelcastConfig.guardedBy(handshake));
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
          : running.getCluster().getMembers().stream()
              .flatMap(member -> peer(member).stream())
              .toList();
    } catch (IllegalStateException notActive) {
      return List.of();
    }
  }

  private Optional<Peer> peer(Member member) {
    HostPort address = new HostPort(member.getAddress().getHost(), member.getAddress().getPort());
    return RelayAddress.read(member.getAttribute(HazelcastConfig.RELAY), keys)
        .map(relay -> new Peer(member.getUuid().toString(), address, relay, member.localMember()));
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

  /** Hazelcast sees its keys, and its values only sealed. */
  private final class SharedMap implements ReplicatedMap {
    private final String name;

    SharedMap(String name) {
      this.name = name;
    }

    @Override
    public Optional<ByteString> get(String key) {
      return use(map -> open(key, map.get(key)));
    }

    @Override
    public Map<String, ByteString> entries() {
      Map<String, ByteString> entries = new HashMap<>();
      use(map -> map.getAll(map.keySet()))
          .forEach((key, value) -> open(key, value).ifPresent(record -> entries.put(key, record)));
      return entries;
    }

    @Override
    public void put(String key, ByteString value) {
      change(map -> map.set(key, seal(key, value)));
    }

    @Override
    public boolean replace(String key, @Nullable ByteString expected, ByteString value) {
      return use(
          map -> {
            // Sealing is random, so the bytes to swap are those that are there.
            byte[] sealed = map.get(key);
            return open(key, sealed).equals(Optional.ofNullable(expected))
                && (sealed == null
                    ? map.putIfAbsent(key, seal(key, value)) == null
                    : map.replace(key, sealed, seal(key, value)));
          });
    }

    private byte[] seal(String key, ByteString value) {
      return keys.seal(name + "/" + key, value);
    }

    private Optional<ByteString> open(String key, byte @Nullable [] sealed) {
      return keys.open(name + "/" + key, sealed);
    }

    @Override
    public void remove(String key) {
      change(map -> map.delete(key));
    }

    @Override
    public void onPut(BiConsumer<String, ByteString> listener) {
      EntryAddedListener<String, byte[]> added =
          event ->
              open(event.getKey(), event.getValue())
                  .ifPresent(value -> listener.accept(event.getKey(), value));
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
