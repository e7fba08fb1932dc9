package io.loadctl.coordinator.file;

import com.google.common.hash.Hashing;
import com.google.common.hash.HashingOutputStream;
import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** A file on its way into the store. It has no name there until it is whole. For one thread. */
public final class Upload implements AutoCloseable {
  private final Path directory;
  private final Path part;
  private final long room;
  private final HashingOutputStream out;
  private long bytes;

  Upload(Path directory, long room) throws IOException {
    this.directory = directory;
    this.part = directory.resolve(UUID.randomUUID() + ".part");
    this.room = room;
    PrivateFiles.createFile(part);
    this.out = new HashingOutputStream(Hashing.sha256(), Files.newOutputStream(part));
  }

  public void write(ByteString chunk) throws IOException {
    bytes += chunk.size();
    if (bytes > FileStore.MAX_BYTES) {
      throw new BadInputException(
          "the file is larger than the limit of " + (FileStore.MAX_BYTES >> 20) + " MiB");
    }
    if (bytes > room) {
      throw new IOException(
          "the files of runs and schedules have reached the limit of "
              + (FileStore.MAX_TOTAL_BYTES >> 30)
              + " GiB");
    }
    chunk.writeTo(out);
  }

  /** The reference has the hash and the size, and no name. */
  public FileRef finish() throws IOException {
    out.close();
    // Else a power cut could leave a short file under the name of the whole.
    try (FileChannel written = FileChannel.open(part, StandardOpenOption.WRITE)) {
      written.force(true);
    }
    String hash = out.hash().toString();
    Files.move(part, directory.resolve(hash), StandardCopyOption.ATOMIC_MOVE);
    return FileRef.newBuilder().setSha256(hash).setBytes(bytes).build();
  }

  /** Discards what was not finished. */
  @Override
  public void close() throws IOException {
    try (out) {
      Files.deleteIfExists(part);
    }
  }
}
