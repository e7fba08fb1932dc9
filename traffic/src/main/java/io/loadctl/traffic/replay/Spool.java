package io.loadctl.traffic.replay;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/**
 * The temporary files of one replay. Their names are removed at once, so nothing is left behind
 * however the process ends, and what was mapped stays readable after they are closed.
 */
final class Spool implements Closeable {
  private static final int BUFFER = 1 << 16;

  private final List<FileChannel> channels = new ArrayList<>();

  /** A file that is written once and then mapped. */
  record File(FileChannel channel, DataOutputStream out) {
    ByteBuffer map() throws IOException {
      out.flush();
      return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size());
    }
  }

  File newFile() throws IOException {
    try {
      FileChannel channel =
          FileChannel.open(
              Files.createTempFile("loadctl-replay", ""), READ, WRITE, DELETE_ON_CLOSE);
      channels.add(channel);
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER);
      return new File(channel, new DataOutputStream(out));
    } catch (IOException e) {
      String folder = System.getProperty("java.io.tmpdir");
      throw new IOException("its index needs a writable " + folder, e);
    }
  }

  @Override
  public void close() throws IOException {
    for (FileChannel channel : channels) {
      channel.close();
    }
  }
}
