package io.loadctl.coordinator.file;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Content by hash, in {@code files} under the data directory. Thread-safe. */
public final class FileStore implements FileSource {
  public static final long MAX_BYTES = 1L << 30;
  static final long MAX_TOTAL_BYTES = 8L << 30;

  /** How long a file that nothing uses is kept, which covers the time from upload to start. */
  static final Duration GRACE = Duration.ofHours(1);

  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

  private final Path directory;
  private final InstantSource clock;

  public FileStore(Path dataDir, InstantSource clock) {
    this.directory = dataDir.resolve("files");
    this.clock = clock;
  }

  public boolean has(FileRef ref) {
    return HASH.matcher(ref.getSha256()).matches()
        && Files.isRegularFile(directory.resolve(ref.getSha256()));
  }

  @Override
  public Path open(FileRef ref) throws IOException {
    if (!has(ref)) {
      String name = ref.getName().isEmpty() ? "that file" : ref.getName();
      throw new IOException("the coordinator has no copy of " + name + "; upload it with PutFile");
    }
    return directory.resolve(ref.getSha256());
  }

  public Upload upload() throws IOException {
    long used = 0;
    for (Path file : files()) {
      used += file.toFile().length();
    }
    return new Upload(directory, MAX_TOTAL_BYTES - used);
  }

  /** Serves {@code PutFile}. */
  public StreamObserver<FileChunk> receive(StreamObserver<FileRef> answer) {
    return new PutFileCall(this, answer);
  }

  /** Serves {@code FetchFile} no faster than the caller reads. Call it from the RPC's method. */
  public void send(FileRef ref, StreamObserver<FileChunk> answer) {
    try {
      new FetchFileCall(
              Files.newInputStream(open(ref)), (ServerCallStreamObserver<FileChunk>) answer)
          .start();
    } catch (IOException e) {
      answer.onError(Status.NOT_FOUND.withDescription(e.getMessage()).asException());
    }
  }

  /**
   * Deletes the files that nothing has used for an hour. Call it every few minutes with all that
   * live runs and schedules refer to. Use is noted on the disk, so processes may share a store.
   */
  public void sweep(Collection<FileRef> inUse) throws IOException {
    Set<String> hashes = inUse.stream().map(FileRef::getSha256).collect(Collectors.toSet());
    Instant now = clock.instant();
    for (Path file : files()) {
      try {
        if (hashes.contains(String.valueOf(file.getFileName()))) {
          Files.setLastModifiedTime(file, FileTime.from(now));
        } else if (Files.getLastModifiedTime(file).toInstant().isBefore(now.minus(GRACE))) {
          Files.delete(file);
        }
      } catch (NoSuchFileException gone) {
        // An upload ended, or another process swept it.
      }
    }
  }

  private List<Path> files() throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(directory)) {
      // A folder of this name may have been the user's before it was ours.
      return files
          .filter(
              file -> String.valueOf(file.getFileName()).matches(HASH + "|[0-9a-f-]{36}\\.part"))
          .toList();
    }
  }
}
