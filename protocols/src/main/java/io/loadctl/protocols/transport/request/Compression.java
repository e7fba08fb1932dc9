package io.loadctl.protocols.transport.request;

import com.github.luben.zstd.Zstd;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.FastThreadLocal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import org.xerial.snappy.Snappy;

/**
 * Compresses a request's body, at the fastest level, since the sender's CPU is for the load. A
 * library is loaded only once it is used.
 */
public enum Compression {
  NONE,
  GZIP,
  /** Deflate in zlib's wrapper. */
  ZLIB,
  ZSTD,
  /** One raw block, not the framed form. */
  SNAPPY;

  private static final byte[] GZIP_HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 4, (byte) 0xff};
  private static final int STEP_BYTES = 16 << 10;
  private static final FastThreadLocal<Deflater> BARE_DEFLATER = deflater(true);
  private static final FastThreadLocal<Deflater> ZLIB_DEFLATER = deflater(false);

  /** By its label. It is tried once, so that a native library that cannot load fails the start. */
  public static Compression load(String label) throws IOException {
    Compression compression = valueOf(label.toUpperCase(Locale.ROOT));
    ByteBuf in = Unpooled.directBuffer().writeByte(0);
    ByteBuf out = Unpooled.directBuffer();
    try {
      compression.compress(in, out);
    } catch (Error e) {
      throw new IOException("cannot load the library for " + label + ": " + e.getMessage(), e);
    } finally {
      in.release();
      out.release();
    }
    return compression;
  }

  /** As flags and HTTP's Content-Encoding name it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Appends what {@code in} holds to {@code out}, compressed. Both must be direct buffers. */
  public void compress(ByteBuf in, ByteBuf out) {
    ByteBuffer plain = in.nioBuffer();
    switch (this) {
      case NONE -> out.writeBytes(plain);
      case GZIP -> gzip(plain, out);
      case ZLIB -> deflate(ZLIB_DEFLATER.get(), plain, out);
      case ZSTD -> wrote(out, Zstd.compress(room(out, zstdBound(plain)), plain, 1));
      case SNAPPY -> snappy(plain, out);
    }
  }

  private static int zstdBound(ByteBuffer plain) {
    return (int) Zstd.compressBound(plain.remaining());
  }

  private static void gzip(ByteBuffer plain, ByteBuf out) {
    int length = plain.remaining();
    CRC32 checksum = new CRC32();
    checksum.update(plain.duplicate());
    deflate(BARE_DEFLATER.get(), plain, out.writeBytes(GZIP_HEADER));
    out.writeIntLE((int) checksum.getValue()).writeIntLE(length);
  }

  private static void deflate(Deflater deflater, ByteBuffer plain, ByteBuf out) {
    deflater.setInput(plain);
    deflater.finish();
    try {
      while (!deflater.finished()) {
        wrote(out, deflater.deflate(room(out, Math.max(STEP_BYTES, plain.remaining() / 2))));
      }
    } finally {
      deflater.reset();
    }
  }

  private static void snappy(ByteBuffer plain, ByteBuf out) {
    try {
      wrote(out, Snappy.compress(plain, room(out, Snappy.maxCompressedLength(plain.remaining()))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ByteBuffer room(ByteBuf out, int bytes) {
    return out.ensureWritable(bytes).nioBuffer(out.writerIndex(), bytes);
  }

  private static void wrote(ByteBuf out, int bytes) {
    out.writerIndex(out.writerIndex() + bytes);
  }

  /** One for each thread: a deflater holds 256 KiB, and there may be thousands of connections. */
  private static FastThreadLocal<Deflater> deflater(boolean bare) {
    return new FastThreadLocal<>() {
      @Override
      protected Deflater initialValue() {
        return new Deflater(Deflater.BEST_SPEED, bare);
      }

      @Override
      protected void onRemoval(Deflater deflater) {
        deflater.end();
      }
    };
  }
}
