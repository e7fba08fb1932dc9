package io.loadctl.protocols.s3;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import software.amazon.awssdk.core.exception.SdkException;

/**
 * An object's bytes, each once. After a broken connection it asks for the rest, since reading the
 * object again would count its first messages twice.
 */
final class ResumingStream extends InputStream {
  private static final int MAX_BREAKS_IN_A_ROW = 3;

  /** Asks for the object from an offset on. */
  interface Download {
    InputStream from(long offset) throws IOException;
  }

  private final long size;
  private final Download download;
  private InputStream rest;
  private long position;

  ResumingStream(long size, Download download) throws IOException {
    this.size = size;
    this.download = download;
    this.rest = download.from(0);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int at, int length) throws IOException {
    for (int breaks = 1; ; breaks++) {
      try {
        int count = rest.read(into, at, length);
        // More than the size is no fault: some servers unpack an object as they send it.
        if (count < 0 && position < size) {
          throw new EOFException();
        }
        position += Math.max(0, count);
        return count;
      } catch (IOException | SdkException e) {
        if (breaks == MAX_BREAKS_IN_A_ROW) {
          throw new IOException(
              "the download broke off after " + position + " of " + size + " bytes", e);
        }
        close();
        rest = download.from(position);
      }
    }
  }

  @Override
  public void close() throws IOException {
    rest.close();
  }
}
