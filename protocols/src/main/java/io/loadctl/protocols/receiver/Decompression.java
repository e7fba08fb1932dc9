package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4FrameInputStream;
import net.jpountz.xxhash.XXHashFactory;
import org.xerial.snappy.Snappy;

/** Decompresses a body, and stops as soon as the result passes its limit. */
public final class Decompression {
  /** As HTTP and gRPC name them. */
  public static final String ENCODINGS = "gzip,deflate,zstd,snappy,lz4";

  private static final int STEP_BYTES = 16 << 10;
  private static final int ZSTD_MAX_WINDOW_LOG = 25;
  private static final byte[] SNAPPY_STREAM = "\u00ff\6\0\0sNaPpY".getBytes(ISO_8859_1);
  private static final int SNAPPY_CHUNK_HEADER = 4;
  private static final int SNAPPY_CHECKSUM = 4;

  private Decompression() {}

  /** Adds what {@code [from, from + length)} holds to {@code out}. */
  public static void decode(String encoding, byte[] bytes, int from, int length, BoundedBytes out)
      throws RequestRefusal {
    InputStream packed = new ByteArrayInputStream(bytes, from, length);
    try {
      switch (encoding) {
        case "gzip", "x-gzip" -> copy(new GZIPInputStream(packed, STEP_BYTES), out);
        case "deflate", "zlib" -> copy(new InflaterInputStream(packed), out);
        case "zstd" ->
            copy(new ZstdInputStreamNoFinalizer(packed).setLongMax(ZSTD_MAX_WINDOW_LOG), out);
        case "lz4" -> lz4(bytes, from, length, out);
        case "snappy", "x-snappy-framed" -> snappy(bytes, from, from + length, out);
        default -> throw RequestRefusal.of(415, "the compression is none of " + ENCODINGS);
      }
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (IOException | StackOverflowError damaged) {
      // The JDK calls itself once for each empty gzip member.
      throw RequestRefusal.malformed("a body is not valid " + encoding);
    }
  }

  private static void copy(InputStream stream, BoundedBytes out) throws IOException {
    try (InputStream in = stream) {
      in.transferTo(out);
    }
  }

  private static void lz4(byte[] bytes, int from, int length, BoundedBytes out) throws IOException {
    // The flags follow the magic number: two bits of version, and one for independent blocks.
    if (length > 4 && bytes[from] == 4 && (bytes[from + 4] & 0xe0) == 0x40) {
      throw ForeignFormats.unreadable(
          "a body is lz4 with linked blocks; have the sender write independent blocks, or use gzip or zstd");
    }
    InputStream packed = new ByteArrayInputStream(bytes, from, length);
    try {
      copy(
          new LZ4FrameInputStream(
              packed,
              LZ4Factory.safeInstance().safeDecompressor(),
              XXHashFactory.safeInstance().hash32()),
          out);
    } catch (RuntimeException damaged) {
      // That is how the library reports a damaged frame descriptor.
      throw new IOException(damaged);
    }
  }

  /**
   * Senders mean either a raw block or the framed form by this name. The library's reader of the
   * framed form allocates whatever size a chunk claims, so the chunks are walked here.
   */
  private static void snappy(byte[] bytes, int from, int to, BoundedBytes out) throws IOException {
    int magicEnd = Math.min(to, from + SNAPPY_STREAM.length);
    if (!Arrays.equals(bytes, from, magicEnd, SNAPPY_STREAM, 0, SNAPPY_STREAM.length)) {
      snappyBlock(bytes, from, to, out);
      return;
    }
    for (int at = magicEnd; at < to; ) {
      int data = at + SNAPPY_CHUNK_HEADER + SNAPPY_CHECKSUM;
      int end = to - at < SNAPPY_CHUNK_HEADER ? to + 1 : snappyChunkEnd(bytes, at);
      boolean holdsData = bytes[at] == 0 || bytes[at] == 1;
      if (end > to || (holdsData && end < data)) {
        throw new IOException("a chunk is cut off");
      }
      if (bytes[at] == 0) {
        snappyBlock(bytes, data, end, out);
      } else if (holdsData) {
        out.write(bytes, data, end - data);
      }
      at = end;
    }
  }

  private static int snappyChunkEnd(byte[] bytes, int at) {
    int length =
        (bytes[at + 1] & 0xff) | (bytes[at + 2] & 0xff) << 8 | (bytes[at + 3] & 0xff) << 16;
    return at + SNAPPY_CHUNK_HEADER + length;
  }

  private static void snappyBlock(byte[] bytes, int from, int to, BoundedBytes out)
      throws IOException {
    int at = out.extend(Snappy.uncompressedLength(bytes, from, to - from));
    if (at < out.size()) {
      Snappy.uncompress(bytes, from, to - from, out.array(), at);
    }
  }
}
