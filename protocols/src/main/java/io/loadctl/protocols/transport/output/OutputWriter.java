package io.loadctl.protocols.transport.output;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.loadctl.runtime.process.DaemonThreads;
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
public final class OutputWriter implements Executor {
  public static final OutputWriter STDOUT =
      new OutputWriter(null, OutputKind.ofStandardOutput(), FileDescriptor.out);
  static final OutputWriter STDERR = new OutputWriter(null, OutputKind.OTHER, FileDescriptor.err);

  private static final Map<Path, OutputWriter> FILES = new HashMap<>();

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(DaemonThreads.factory("output"));
  private final @Nullable Path file;
  private final OutputKind kind;
  private @Nullable FileOutputStream opened;
  private FileDescriptor descriptor;
  private volatile FileChannel channel;
  private int users;

  /** The rest of a message that a pipe took only a part of. It goes before the next one. */
  private ByteBuffer tornRest = ByteBuffer.allocate(0);

  private OutputWriter(@Nullable Path file, OutputKind kind, FileDescriptor descriptor) {
    this.file = file;
    this.kind = kind;
    this.descriptor = descriptor;
    channel = channelOver(descriptor);
  }

  /** Opens a file to append to, or joins those who have it open. Each caller must release it. */
  public static OutputWriter of(Path path) throws IOException {
    FileOutputStream opened = openToAppend(path);
    Path real = Files.isRegularFile(path) ? path.toRealPath() : path;
    synchronized (FILES) {
      OutputWriter output = FILES.get(real);
      if (output == null) {
        output = new OutputWriter(real, OutputKind.of(real), opened.getFD());
        output.opened = opened;
        FILES.put(real, output);
      } else {
        opened.close();
      }
      output.users++;
      return output;
    }
  }

  public void release() {
    synchronized (FILES) {
      if (opened != null && --users == 0) {
        FILES.remove(file);
        thread.shutdown();
        interrupt();
        try {
          opened.close();
        } catch (IOException e) {
          // Every write was checked when it was made.
        }
      }
    }
  }

  OutputKind kind() {
    return kind;
  }

  /** Whether a failed write means that no later one can succeed. */
  boolean failsForGood() {
    return kind == OutputKind.PIPE || (file == null && kind != OutputKind.REGULAR_FILE);
  }

  /**
   * Makes a blocked write return with what it has written so far, and all writes fail until {@link
   * #resume}. Any thread but the output's may call it; it waits for that write.
   */
  void interrupt() {
    try {
      channel.close();
    } catch (IOException e) {
      // It closes no descriptor, so nothing can go wrong.
    }
  }

  /** Runs the task on the output's thread, which alone may call the methods below. */
  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  void resume() {
    if (!channel.isOpen()) {
      channel = channelOver(descriptor);
    }
  }

  /** Writes up to the buffer's limit. After a failure, its position tells how far it came. */
  void write(ByteBuffer bytes) throws IOException {
    writeFully(tornRest);
    writeFully(bytes);
  }

  /**
   * Deals with a message of which only the start was written, so that the next is not glued to it.
   *
   * @return true if that start is gone; false if the rest will follow it
   */
  boolean mendTorn(int writtenBytes, ByteBuffer rest) {
    try {
      if (kind == OutputKind.REGULAR_FILE && channel.position() == channel.size()) {
        channel.truncate(channel.size() - writtenBytes);
        return true;
      }
    } catch (IOException appendOnly) {
      // Then the message is completed instead.
    }
    tornRest = ByteBuffer.allocate(rest.remaining()).put(rest).flip();
    return false;
  }

  long size() throws IOException {
    return channel.size();
  }

  void rotate(FileRotation rotation) throws IOException {
    writeFully(tornRest);
    synchronized (FILES) {
      if (file != null && opened != null && users > 0) {
        rotation.shift(file);
        FileOutputStream full = opened;
        opened = openToAppend(file);
        descriptor = opened.getFD();
        channel = channelOver(descriptor);
        full.close();
      }
    }
  }

  private void writeFully(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      if (channel.write(bytes) == 0) {
        // Our parent process has made the pipe non-blocking.
        LockSupport.parkNanos(1_000_000);
      }
    }
  }

  /** The channel is opened only for its exceptions, which say what is wrong by their type. */
  private static FileOutputStream openToAppend(Path path) throws IOException {
    FileChannel check = FileChannel.open(path, CREATE, APPEND);
    try (check) {
      return new FileOutputStream(path.toFile(), true);
    }
  }

  /**
   * Closing a channel is Java's only way to end a blocked write. This one leaves the descriptor
   * open, because the next run needs standard output too.
   */
  private static FileChannel channelOver(FileDescriptor descriptor) {
    return new FileOutputStream(descriptor) {
      @Override
      public void close() {}
    }.getChannel();
  }
}
