package io.loadctl.traffic.logfile;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.Step;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;

/**
 * Splits a file of any size into lines, in constant memory. A line keeps its bytes, whether they
 * are valid text or not. Only a file with a UTF-16 byte order mark is converted, to UTF-8.
 */
public final class LineSplitter {
  /** Takes each line that is not blank, without its line end. */
  public interface Consumer {
    void accept(byte[] line, int length) throws IOException;
  }

  private static final int CHUNK = 1 << 16;
  private static final long MAX_BYTES = 2_000_000_000;
  private static final String GZIP = "1f8b";
  private static final Map<String, String> OTHER_PACKERS =
      Map.of("504b0304", "zip", "425a6839", "bzip2", "fd377a58", "xz", "28b52ffd", "zstd");

  private final Consumer consumer;
  private final byte end;
  private final byte[] line = new byte[Step.MAX_BYTES + 1];
  private int length;
  private final long maxBytes;
  private long number = 1;
  private long bytes;

  private LineSplitter(Consumer consumer, byte end, long maxBytes) {
    this.maxBytes = maxBytes;
    this.consumer = consumer;
    this.end = end;
  }

  /** Reads a file of up to 2 GB, once it is unpacked. */
  public static void read(InputStream file, Consumer consumer) throws IOException {
    read(file, consumer, MAX_BYTES);
  }

  /** Reads a file of any size, for a consumer that keeps none of it. */
  public static void readUnlimited(InputStream file, Consumer consumer) throws IOException {
    read(file, consumer, Long.MAX_VALUE);
  }

  private static void read(InputStream file, Consumer consumer, long maxBytes) throws IOException {
    InputStream in = new BufferedInputStream(file, CHUNK);
    if (magic(in).startsWith(GZIP)) {
      try (InputStream unpacked = new GZIPInputStream(in, CHUNK)) {
        readText(new BufferedInputStream(unpacked, CHUNK), consumer, maxBytes);
      }
    } else {
      readText(in, consumer, maxBytes);
    }
  }

  private static void readText(InputStream in, Consumer consumer, long maxBytes)
      throws IOException {
    skipLeadingNuls(in);
    String packer = OTHER_PACKERS.get(magic(in));
    if (packer != null) {
      throw new BadInputException("this is a " + packer + " file; unpack it, or pack it with gzip");
    }
    InputStream text = new BufferedInputStream(withoutByteOrderMark(in), CHUNK);
    String start = new String(peek(text, CHUNK), ISO_8859_1);
    if (start.lines().limit(1).anyMatch(first -> first.indexOf('\0') >= 0)) {
      throw new BadInputException("this is not a text file; save it as plain text in UTF-8");
    }
    // Elsewhere a lone carriage return belongs to its line, as in a progress bar.
    boolean oldMac = start.indexOf('\r') >= 0 && start.indexOf('\n') < 0;
    LineSplitter lines = new LineSplitter(consumer, (byte) (oldMac ? '\r' : '\n'), maxBytes);
    byte[] chunk = new byte[CHUNK];
    for (int count = text.read(chunk); count >= 0; count = text.read(chunk)) {
      lines.take(chunk, count);
    }
    lines.finishLine();
  }

  /** After copytruncate, a writer that does not append leaves a hole of NULs before its lines. */
  private static void skipLeadingNuls(InputStream in) throws IOException {
    for (int nuls = CHUNK; nuls == CHUNK; in.skipNBytes(nuls)) {
      byte[] chunk = peek(in, CHUNK);
      nuls = 0;
      while (nuls < chunk.length && chunk[nuls] == 0) {
        nuls++;
      }
    }
  }

  private static InputStream withoutByteOrderMark(InputStream file) throws IOException {
    BOMInputStream in =
        BOMInputStream.builder()
            .setInputStream(file)
            .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
            .get();
    if (!in.hasBOM() || in.hasBOM(ByteOrderMark.UTF_8)) {
      return in;
    }
    Reader text = new InputStreamReader(in, Charset.forName(in.getBOMCharsetName()));
    return ReaderInputStream.builder().setReader(text).setCharset(UTF_8).get();
  }

  private void take(byte[] chunk, int count) throws IOException {
    bytes += count;
    require(bytes <= maxBytes, "unpacked, it is larger than the limit of 2 GB");
    int from = 0;
    for (int at = 0; at < count; at++) {
      if (chunk[at] == end) {
        append(chunk, from, at);
        finishLine();
        from = at + 1;
      }
    }
    append(chunk, from, count);
  }

  private void append(byte[] chunk, int from, int to) {
    if (length + to - from > line.length) {
      throw new BadInputException("line " + number, "longer than the limit of 1 MiB");
    }
    System.arraycopy(chunk, from, line, length, to - from);
    length += to - from;
  }

  private void finishLine() throws IOException {
    while (length > 0 && line[length - 1] == '\r') {
      length--;
    }
    boolean blank = true;
    for (int i = 0; i < length && blank; i++) {
      blank = line[i] == ' ' || line[i] == '\t';
    }
    try {
      if (!blank) {
        consumer.accept(line, length);
      }
    } catch (BadInputException e) {
      throw new BadInputException("line " + number, e.problem());
    }
    length = 0;
    number++;
  }

  private static String magic(InputStream in) throws IOException {
    return HexFormat.of().formatHex(peek(in, 4));
  }

  private static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] head = in.readNBytes(count);
    in.reset();
    return head;
  }
}
