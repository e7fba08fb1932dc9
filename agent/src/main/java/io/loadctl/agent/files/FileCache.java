package io.loadctl.agent.files;

import com.google.common.hash.Hashing;
import com.google.common.hash.HashingOutputStream;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.FileRequest;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the files that specs refer to, checks them against their hashes, and keeps the most
 * recently used up to a size, in a folder that only its user can read. Thread-safe.
 */
public final class FileCache implements FileSource, AutoCloseable {
  private static final int FETCH_MINUTES = 10;

  private final Path parent;
  private final long maxBytes;
  private final String incarnation;
  private final Supplier<@Nullable Channel> coordinator;
  private final Object fetching = new Object();

  /** Sizes by hash, least recently used first. */
  private final Map<String, Long> kept = new LinkedHashMap<>(16, 0.75f, true);

  private @Nullable Path folder;

  /** The incarnation is the agent's, and empty for a sink. */
  public FileCache(
      Path parent, long maxBytes, String incarnation, Supplier<@Nullable Channel> coordinator) {
    this.incarnation = incarnation;
    this.parent = parent;
    this.maxBytes = maxBytes;
    this.coordinator = coordinator;
  }

  @Override
  public Path open(FileRef ref) throws IOException {
    if (!ref.getSha256().matches("[0-9a-f]{64}") || ref.getBytes() < 0) {
      throw new IOException(ref.getName() + " has no valid hash and size");
    }
    if (ref.getBytes() > maxBytes) {
      throw new IOException(ref.getName() + " is larger than the agent's --cache-size");
    }
    Path file = folder().resolve(ref.getSha256());
    if (!has(ref, file)) {
      synchronized (fetching) {
        if (!has(ref, file)) {
          makeRoom(ref.getBytes());
          fetch(ref, file);
          store(ref);
        }
      }
    }
    return file;
  }

  @Override
  public synchronized void close() throws IOException {
    if (folder != null && Files.isDirectory(folder)) {
      try (var files = Files.newDirectoryStream(folder)) {
        for (Path file : files) {
          Files.deleteIfExists(file);
        }
      }
      Files.delete(folder);
    }
  }

  /** Made again if a cleaner of temporary files has removed it. */
  private synchronized Path folder() throws IOException {
    if (folder == null || !Files.isDirectory(folder)) {
      kept.clear();
      folder = Files.createTempDirectory(Files.createDirectories(parent), "loadctl-files-");
    }
    return folder;
  }

  private synchronized boolean has(FileRef ref, Path file) {
    return kept.get(ref.getSha256()) != null && Files.exists(file);
  }

  private synchronized void store(FileRef ref) {
    kept.put(ref.getSha256(), ref.getBytes());
  }

  /** A run that has an evicted file open keeps reading it. */
  private synchronized void makeRoom(long bytes) throws IOException {
    long total = bytes + kept.values().stream().mapToLong(Long::longValue).sum();
    for (var oldest = kept.entrySet().iterator(); total > maxBytes && oldest.hasNext(); ) {
      Map.Entry<String, Long> entry = oldest.next();
      Files.deleteIfExists(folder().resolve(entry.getKey()));
      total -= entry.getValue();
      oldest.remove();
    }
  }

  private void fetch(FileRef ref, Path file) throws IOException {
    Channel channel = coordinator.get();
    if (channel == null) {
      throw new IOException("cannot fetch " + ref.getName() + ": no coordinator is connected");
    }
    Context.CancellableContext call = Context.current().withCancellation();
    Context before = call.attach();
    boolean whole = false;
    try (var out = new HashingOutputStream(Hashing.sha256(), Files.newOutputStream(file))) {
      var stub =
          FleetGrpc.newBlockingStub(channel).withDeadlineAfter(FETCH_MINUTES, TimeUnit.MINUTES);
      FileRequest request =
          FileRequest.newBuilder().setFile(ref).setIncarnation(incarnation).build();
      whole =
          copy(stub.fetchFile(request), out, ref.getBytes()) == ref.getBytes()
              && out.hash().toString().equals(ref.getSha256());
    } catch (StatusRuntimeException e) {
      throw new IOException("cannot fetch " + ref.getName() + ": " + Dialer.reason(e));
    } finally {
      call.detachAndCancel(before, null);
      if (!whole) {
        Files.deleteIfExists(file);
      }
    }
    if (!whole) {
      throw new IOException(ref.getName() + " did not arrive as its hash and size say");
    }
  }

  private static long copy(Iterator<FileChunk> chunks, OutputStream out, long limit)
      throws IOException {
    long bytes = 0;
    while (bytes <= limit && chunks.hasNext()) {
      FileChunk chunk = chunks.next();
      bytes += chunk.getData().size();
      chunk.getData().writeTo(out);
    }
    return bytes;
  }
}
