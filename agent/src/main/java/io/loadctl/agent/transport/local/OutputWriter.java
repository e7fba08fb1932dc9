package io.loadctl.agent.transport.local;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.loadctl.proto.process.DaemonThreads;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A file or a standard stream, with the one thread that writes to it. All agents of a process share
 * that thread, so no line is torn, and a full pipe or a slow disk stalls no sender.
 */
final class OutputWriter implements Executor {
  static final OutputWriter STDOUT = standard(FileDescriptor.out);
  static final OutputWriter STDERR = standard(FileDescriptor.err);

  private static final Map<Path, OutputWriter> FILES = new HashMap<>();

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(DaemonThreads.factory("output"));
  private final @Nullable Path file;
  private FileChannel channel;
  private int users;

  private OutputWriter(@Nullable Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Opens a file to append to, or joins those who have it open. Each caller must release it. */
  static OutputWriter of(Path path) throws IOException {
    FileChannel opened = FileChannel.open(path, CREATE, APPEND);
    Path real = Files.isRegularFile(path) ? path.toRealPath() : path;
    synchronized (FILES) {
      OutputWriter output = FILES.get(real);
      if (output == null) {
        output = new OutputWriter(real, opened);
        FILES.put(real, output);
      } else {
        opened.close();
      }
      output.users++;
      return output;
    }
  }

  void release() {
    synchronized (FILES) {
      if (file != null && --users == 0) {
        FILES.remove(file);
        thread.shutdown();
        try {
          // This also frees the thread from a pipe that nobody reads.
          channel.close();
        } catch (IOException e) {
          // Every write was checked when it was made.
        }
      }
    }
  }

  /** Runs the task on the output's thread, which alone may call the methods below. */
  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  /** Writes up to the buffer's limit. After a failure, its position tells how far it came. */
  void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      if (channel.write(bytes) == 0) {
        // Our parent process has made the pipe non-blocking.
        LockSupport.parkNanos(1_000_000);
      }
    }
  }

  long size() throws IOException {
    return channel.size();
  }

  void rotate(FileRotation rotation) throws IOException {
    synchronized (FILES) {
      if (file != null && users > 0) {
        rotation.shift(file);
        FileChannel full = channel;
        channel = FileChannel.open(file, CREATE, APPEND);
        full.close();
      }
    }
  }

  private static OutputWriter standard(FileDescriptor stream) {
    return new OutputWriter(null, new FileOutputStream(stream).getChannel());
  }
}
