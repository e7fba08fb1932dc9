package io.loadctl.cli.routes;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Counts the lines that a log file gains from now on. The file may not exist yet, and since it is
 * held open, the lines that it gains before a rotation by renaming still count.
 */
final class GrowingFile implements Closeable {
  private final Path path;
  private @Nullable FileChannel channel;
  private @Nullable Object identity;
  private long lines;

  GrowingFile(Path path) throws IOException {
    this.path = path;
    follow();
    if (channel != null) {
      channel.position(channel.size());
    }
  }

  long gained(ByteBuffer buffer) throws IOException {
    readOn(buffer);
    follow();
    readOn(buffer);
    return lines;
  }

  private void follow() throws IOException {
    try {
      Object now = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
      if (channel == null || !Objects.equals(now, identity)) {
        FileChannel next = FileChannel.open(path);
        close();
        channel = next;
        identity = now;
      }
    } catch (NoSuchFileException notYet) {
      // A daemon creates a file with its first message.
    }
  }

  private void readOn(ByteBuffer buffer) throws IOException {
    if (channel == null) {
      return;
    }
    if (channel.size() < channel.position()) {
      channel.position(0);
    }
    while (channel.read(buffer.clear()) > 0) {
      for (int i = 0; i < buffer.position(); i++) {
        lines += buffer.get(i) == '\n' ? 1 : 0;
      }
    }
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }
}
